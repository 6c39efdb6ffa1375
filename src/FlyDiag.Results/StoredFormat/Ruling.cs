using FlyDiag.Results.Changes;

namespace FlyDiag.Results.Model;

/// <summary>
/// The first format's word on one case, by the graver of its two times: in <c>rulings/</c>, and in the lists
/// <c>regressions</c> and <c>rulings</c> of a night's JSON.
/// </summary>
internal sealed record Ruling(
    string Machine,
    string Subject,
    string Case,
    string Fingerprint,
    string Before,
    string After,
    ComparisonResult Result
)
{
    private const double UsualThreshold = 0.05;

    /// <summary>Where the subject changed across its cases, and this case is the clearest of them.</summary>
    public OverallResult? Overall { get; init; }

    public string? Culprit { get; init; }

    public string? CulpritTitle { get; init; }

    public double? Threshold { get; init; }

    public IReadOnlyList<FunctionGrowth>? Grew { get; init; }

    public string? FlameGraph { get; init; }

    internal CaseId Id => new(Subject, Case);

    /// <summary>Null where it has no figures. The first release also stored what it found the same.</summary>
    public Change? ToChange()
    {
        var threshold = Threshold ?? UsualThreshold;
        var own = ComparisonFormat.VerdictOf(Result, threshold);
        var whole = Overall is null ? null : ComparisonFormat.VerdictOf(Overall, threshold) with { Cases = [Case] };
        MetricVerdict[] verdicts =
            whole is null ? [own]
            : whole.Verdict == own.Verdict ? [own, whole]
            : [whole, own];
        return verdicts[0].Ratio is not null && verdicts[0].Verdict != Verdict.Failed
            ? new Change(Subject, verdicts[0].Metric, [Case], verdicts[0].Verdict, Before, After, verdicts)
            {
                Culprit = Culprit,
                CulpritTitle = CulpritTitle,
                Grew = Grew,
                FlameGraph = FlameGraph,
            }
            : null;
    }
}
