namespace FlyDiag.Results.Model;

/// <summary>
/// Of one metric between two revisions. Where the metric is no time, <see cref="Slower"/> means more.
/// </summary>
public enum Verdict
{
    Slower,
    Faster,
    Same,
    Unclear,
    Failed,
}
