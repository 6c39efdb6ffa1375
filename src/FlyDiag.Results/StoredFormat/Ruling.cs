using FlyDiag.Results.Changes;

namespace FlyDiag.Results.Model;

/// <summary>
/// The verdict on one case in the oldest format, which is the more severe of the verdicts on its first and total time.
/// Rulings are written to <c>rulings/</c>, and to the lists <c>regressions</c> and <c>rulings</c> of a night's JSON.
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
    private const double DefaultThreshold = 0.05;

    /// <summary>
    /// The verdict on the whole subject. It is set if the subject changed across its cases, and this case shows that
    /// most clearly.
    /// </summary>
    public OverallResult? Overall { get; init; }

    public string? Culprit { get; init; }

    public string? CulpritTitle { get; init; }

    public double? Threshold { get; init; }

    public IReadOnlyList<FunctionGrowth>? Grew { get; init; }

    public string? FlameGraph { get; init; }

    internal CaseId Id => new(Subject, Case);

    /// <summary>
    /// Converts the ruling into a change, or returns null if it has no figures. The change's verdict may be
    /// <c>same</c>, because the first release stored those rulings too.
    /// </summary>
    public Change? ToChange()
    {
        var threshold = Threshold ?? DefaultThreshold;
        var caseVerdict = ComparisonFormat.VerdictOf(Result, threshold);
        var subjectVerdict = Overall is null
            ? null
            : ComparisonFormat.VerdictOf(Overall, threshold) with
            {
                Cases = [Case],
            };
        List<MetricVerdict> ordered = [caseVerdict];
        if (subjectVerdict is not null)
        {
            // The first verdict is the lead. The verdict on the whole subject leads only if it differs from the case's.
            ordered.Insert(subjectVerdict.Verdict == caseVerdict.Verdict ? 1 : 0, subjectVerdict);
        }

        var lead = ordered[0];
        if (lead.Ratio is null || lead.Verdict == Verdict.Failed)
        {
            return null;
        }

        return new Change(Subject, lead.Metric, [Case], lead.Verdict, Before, After, ordered.ToArray())
        {
            Culprit = Culprit,
            CulpritTitle = CulpritTitle,
            Grew = Grew,
            FlameGraph = FlameGraph,
        };
    }
}
