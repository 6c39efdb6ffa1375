namespace FlyDiag.Results.Model;

/// <summary>
/// What a comparison says of one metric. For a metric that is not a time, <see cref="Slower"/> means more.
/// </summary>
public enum Verdict
{
    Slower,
    Faster,
    Same,
    Unclear,
    Failed,
}
