using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>One row of a comparison's table, as the terminal, the Markdown, the chart and the pages list it.</summary>
/// <param name="Metrics">
/// The names of the row's metrics. Metrics with identical figures share a row, as <c>first</c> and <c>total</c> do when
/// a server sends only one list of diagnostics.
/// </param>
internal sealed record ComparisonRow(MetricVerdict MetricVerdict, IReadOnlyList<string> Metrics)
{
    public string Subject => MetricVerdict.Subject;

    public string Case => VerdictWording.Place(MetricVerdict);

    /// <summary>
    /// The text of the metric column. It is empty for a failed case, which fails in all its metrics, unless only the
    /// check of its count against time has failed.
    /// </summary>
    public string Metric => IsFailedCase && Metrics is not [TotalTime.Key] ? "" : string.Join(", ", Metrics);

    public Verdict Verdict => MetricVerdict.Verdict;

    public string Base => FormatValue(MetricVerdict.Base);

    public string Head => FormatValue(MetricVerdict.Head);

    /// <summary>Whether the verdict is about all of a subject's cases together.</summary>
    public bool IsOverall => MetricVerdict is { Case: null, Definition.IsPerSubject: false };

    /// <summary>Whether the row is one of the measurements that the comparison sets out to decide.</summary>
    public bool IsMeasurement => (MetricVerdict.IsDecisive && !IsOverall) || IsFailedCase;

    /// <summary>Whether the row is important enough that every output must show it.</summary>
    public bool IsNoteworthy =>
        MetricVerdict.IsDecisive
            ? MetricVerdict.Severity <= Severity.Gain || IsOverall || LeansFaster || MetricVerdict.Flags.Count > 0
            : IsFailedCase
                || (
                    !MetricVerdict.Follows
                    && (MetricVerdict.IsChange || (MetricVerdict.Gated && MetricVerdict.IsSuspicion))
                );

    /// <summary>
    /// Whether the terminal and the chart show the row. They have no collapsed section, so they omit the other rows.
    /// </summary>
    public bool IsListed => IsNoteworthy || MetricVerdict.IsDecisive;

    public bool LeansFaster => MetricVerdict is { Leans: Verdict.Faster, Effect.High: < 1 };

    public string VerdictText =>
        Verdict switch
        {
            Verdict.Unclear when MetricVerdict is { Effect: { } effect, MayHideRise: false } =>
                $"unclear{LeanSuffix}: {DescribeUpperBound(effect)}",
            Verdict.Unclear => "unclear",
            _ => VerdictWording.Label(MetricVerdict),
        } + string.Concat(MetricVerdict.Flags.Select(flag => $", flagged {flag.Kind}"));

    public string? Detail =>
        string.Join(
            "; ",
            MetricVerdict.Flags.Select(flag => flag.Detail).Prepend(MetricVerdict.Detail).OfType<string>()
        )
            is { Length: > 0 } detail
            ? detail
            : null;

    private bool IsFailedCase => MetricVerdict is { Verdict: Verdict.Failed, Case: not null };

    private string LeanSuffix =>
        MetricVerdict.Leans is { } side ? $", leans {VerdictWording.Comparative(MetricVerdict, side)}" : "";

    /// <summary>The magnitude by which rows of equal severity are sorted.</summary>
    private double Size =>
        MetricVerdict switch
        {
            { Effect: null } or { Verdict: Verdict.Same } => 0,
            { Verdict: Verdict.Unclear, Leans: null } => Math.Log(MetricVerdict.Effect.High),
            _ => Math.Abs(Math.Log(MetricVerdict.Effect.Median)),
        };

    /// <summary>
    /// Returns the rows of a comparison. Those that most need attention come first, and among equals the overall
    /// verdicts and then the largest changes.
    /// </summary>
    public static List<ComparisonRow> Ranked(PairedComparison comparison) =>
        [
            .. comparison
                .Verdicts.Where(IsWorthARow)
                .GroupBy(verdict => (verdict.Subject, verdict.Case, verdict.Verdict, RowKeyOf(verdict)))
                .Select(verdicts => Merge([.. verdicts.OrderBy(verdict => MetricCatalog.PositionOf(verdict.Metric))]))
                .OrderByDescending(row => row.IsNoteworthy)
                .ThenBy(row => row.MetricVerdict.Severity)
                .ThenByDescending(row => (row.IsOverall, row.Size)),
        ];

    /// <summary>
    /// Returns whether a verdict gets a row. A subject as a whole fails either because its cases failed, which have
    /// rows of their own, or because a metric could not be read, which matters only if that metric gates.
    /// </summary>
    private static bool IsWorthARow(MetricVerdict verdict) =>
        verdict is { Verdict: Verdict.Failed, Case: null }
            ? verdict is { Gated: true, Detail: not null }
            : !verdict.RepeatsOnlyCase;

    /// <summary>
    /// Returns a key that is equal for the verdicts of a case that share a row. A failed case has one row for all its
    /// metrics.
    /// </summary>
    private static (Estimate?, double?, bool, string?) RowKeyOf(MetricVerdict verdict) =>
        verdict switch
        {
            { Verdict: Verdict.Failed, Case: not null } => default,
            { Definition.IsHeadline: true, Ratio: not null } => (verdict.Ratio, verdict.Base, verdict.Gated, null),
            _ => (null, null, false, verdict.Metric),
        };

    private static ComparisonRow Merge(List<MetricVerdict> verdicts) =>
        new(
            verdicts[0].Verdict == Verdict.Failed ? verdicts[0] : verdicts[^1],
            verdicts.ConvertAll(verdict => verdict.Metric)
        );

    private string DescribeUpperBound(Estimate effect) =>
        effect.High > 1
            ? $"at most {VerdictWording.Size(MetricVerdict, estimate => estimate.High)}"
            : $"not {VerdictWording.Comparative(MetricVerdict, Verdict.Slower)}";

    private string FormatValue(double? value) =>
        VerdictWording.HasValues(MetricVerdict)
            ? Wording.Value(value!.Value, MetricVerdict.Definition.Unit) + MetricVerdict.Definition.RateSuffix
            : "";
}
