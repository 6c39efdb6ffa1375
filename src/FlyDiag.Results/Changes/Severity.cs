namespace FlyDiag.Results.Changes;

/// <summary>Every output lists verdicts and changes in this order.</summary>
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
