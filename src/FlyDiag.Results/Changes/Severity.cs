namespace FlyDiag.Results.Changes;

/// <summary>How much attention a verdict or a change needs. Every output lists them in this order.</summary>
internal enum Severity
{
    Regression,
    Failure,
    Suspicion,
    UngatedRise,
    Gain,
    Unclear,
    Same,
}
