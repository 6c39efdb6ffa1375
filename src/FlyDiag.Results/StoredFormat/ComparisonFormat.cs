using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Model;

/// <summary>Between verdicts and the three lists in which the first format keeps five of the metrics.</summary>
internal static class ComparisonFormat
{
    private const string Blank = "blank";

    public static Comparison Write(PairedComparison comparison)
    {
        var wholes = comparison.Verdicts.Where(one => one.Case is null).ToList();
        return new Comparison(
            comparison.Base,
            comparison.Head,
            comparison.Threshold,
            [
                .. from one in comparison.Verdicts
                where one.Case is not null && IsTime(one)
                select ResultOf(one, comparison.Find(one.Subject, one.Case, Blank)),
            ]
        )
        {
            Overall = [.. wholes.Where(IsTime).Select(OverallOf)],
            Resources = [.. wholes.Select(ResourceOf).OfType<ResourceResult>()],
            Verdicts = comparison.Verdicts,
            Warnings = comparison.Warnings,
            Notes = comparison.Notes,
            OlderBuilds = comparison.OlderBuilds,
            Breakdown = comparison.Breakdown,
            Partial = comparison.Partial,
            Machine = comparison.Machine,
        };
    }

    public static PairedComparison Read(Comparison stored)
    {
        List<MetricVerdict> older =
        [
            .. stored.Results.Select(result => VerdictOf(result, stored.Threshold)),
            .. stored.Results.DistinctBy(result => result.Id).Select(BlankOf).OfType<MetricVerdict>(),
            .. stored.Overall.Select(overall => VerdictOf(overall, stored.Threshold)),
            .. stored.Resources.Select(resource => VerdictOf(resource, stored.Threshold)),
        ];

        // Only the three lists have each side's own values.
        var apart = older.ToLookup(one => (one.Subject, one.Case, one.Metric), one => one.Apart);
        var verdicts = stored
            .Verdicts?.Select(one => one with { Apart = apart[(one.Subject, one.Case, one.Metric)].FirstOrDefault() })
            .ToList()
            ?? older;
        return new PairedComparison(stored.Base, stored.Head, stored.Threshold, [.. verdicts.Select(WithCases)])
        {
            Warnings = stored.Warnings,
            Notes = stored.Notes,
            OlderBuilds = stored.OlderBuilds,
            Breakdown = stored.Breakdown,
            Partial = stored.Partial,
            Machine = stored.Machine,
        };

        MetricVerdict WithCases(MetricVerdict one) =>
            one.Case is not null
                ? one
                : one with
                {
                    Cases =
                    [
                        .. verdicts
                            .Where(other => other.Subject == one.Subject && other.Verdict != Verdict.Failed)
                            .Select(other => other.Case)
                            .OfType<string>()
                            .Distinct(),
                    ],
                };
    }

    public static bool IsTime(MetricVerdict verdict) => OldNames.Parse<Metric>(verdict.Metric) is not null;

    /// <summary>Of a verdict for which <see cref="IsTime"/> holds.</summary>
    /// <param name="comparisons">The one that the verdict comes from also has its case's blank times.</param>
    public static ComparisonResult ResultOf(MetricVerdict one, IEnumerable<PairedComparison> comparisons) =>
        ResultOf(
            one,
            comparisons
                .FirstOrDefault(comparison => comparison.Verdicts.Contains(one))
                ?.Find(one.Subject, one.Case, Blank)
        );

    private static ComparisonResult ResultOf(MetricVerdict one, MetricVerdict? blank) =>
        new(
            one.Subject,
            one.Case ?? $"all {one.CaseCount} cases",
            OldNames.Parse<Metric>(one.Metric)!.Value,
            one.Verdict
        )
        {
            Ratio = one.Ratio,
            BaseMs = one.Case is null ? null : one.Apart?.Base ?? Exactly(one.Base),
            HeadMs = one.Case is null ? null : one.Apart?.Head ?? Exactly(one.Head),
            Pairs = one.Pairs,
            Launches = one.Launches,
            LeansSlower = one.Leans == Verdict.Slower,
            BaseStatus = one.BaseStatus ?? CaseStatus.Ok,
            HeadStatus = one.HeadStatus ?? CaseStatus.Ok,
            Flags = one.Flags,
            BaseBlankMs = blank?.Apart?.Base,
            HeadBlankMs = blank?.Apart?.Head,
            Detail = one.Detail,
            StderrTail = one.StderrTail,
        };

    /// <summary>Takes a verdict for which <see cref="IsTime"/> holds.</summary>
    public static OverallResult OverallOf(MetricVerdict whole) =>
        new(whole.Subject, OldNames.Parse<Metric>(whole.Metric)!.Value, whole.Verdict)
        {
            Ratio = whole.Ratio,
            Cases = whole.CaseCount ?? 0,
            LeansSlower = whole.Leans == Verdict.Slower,
        };

    public static MetricVerdict VerdictOf(ComparisonResult result, double threshold) =>
        Judged(result.Subject, result.Case, result.Metric, result.Verdict, result.Ratio, threshold) with
        {
            Base = result.BaseMs?.Median,
            Head = result.BaseMs?.Median * result.Ratio?.Median,
            Apart = result is { BaseMs: { } before, HeadMs: { } after } ? (before, after) : null,
            Pairs = result.Pairs,
            Launches = result.Launches,
            BaseStatus = result.Verdict == Verdict.Failed ? result.BaseStatus : null,
            HeadStatus = result.Verdict == Verdict.Failed ? result.HeadStatus : null,
            Flags = result.Flags,
            Detail = result.Detail,
            StderrTail = result.StderrTail,
        };

    public static MetricVerdict VerdictOf(OverallResult overall, double threshold) =>
        Judged(overall.Subject, null, overall.Metric, overall.Verdict, overall.Ratio, threshold) with
        {
            CaseCount = overall.Cases,
        };

    private static MetricVerdict VerdictOf(ResourceResult resource, double threshold) =>
        Judged(
            resource.Subject,
            null,
            resource.Metric,
            resource.Verdict,
            resource.Ratio,
            threshold,
            resource.Gated
        ) with
        {
            Base = resource.Base,
            Head = resource.Base * resource.Ratio?.Median,
            Apart = resource is { Base: not null, Head: not null }
                ? (Exactly(resource.Base)!, Exactly(resource.Head)!)
                : null,
            Detail = resource.Detail,
        };

    private static MetricVerdict Judged(
        string subject,
        string? name,
        Enum metric,
        Verdict verdict,
        Estimate? ratio,
        double threshold,
        bool gated = true
    )
    {
        var lean = gated ? VerdictRule.SomeLean : VerdictRule.ClearLean;
        return new MetricVerdict(subject, name, ResultJson.NameOf(metric), verdict)
        {
            Gated = gated,
            Ratio = ratio,
            Threshold = threshold,
            Leans = verdict == Verdict.Unclear && ratio is not null ? VerdictRule.LeanOf(ratio, threshold, lean) : null,
        };
    }

    /// <summary>The first format has both sides' blank times, and no verdict on them.</summary>
    private static MetricVerdict? BlankOf(ComparisonResult result) =>
        result is { BaseBlankMs: { } before, HeadBlankMs: { } after }
            ? new MetricVerdict(result.Subject, result.Case, Blank, Verdict.Unclear)
            {
                Difference = new(after.Median - before.Median, after.Low - before.High, after.High - before.Low),
                Base = before.Median,
                Head = after.Median,
                Apart = (before, after),
                Threshold = MetricCatalog.Of(Blank).LeastThreshold,
            }
            : null;

    private static ResourceResult? ResourceOf(MetricVerdict whole) =>
        OldNames.Parse<Resource>(whole.Metric) is { } resource
            ? new ResourceResult(whole.Subject, resource, whole.Verdict)
            {
                Ratio = whole.Ratio,
                Base = whole.Base,
                Head = whole.Apart?.Head.Median ?? whole.Head,
                Gated = whole.Gated,
                Detail = whole.Detail,
            }
            : null;

    private static Estimate? Exactly(double? value) => value is { } known ? new(known, known, known) : null;
}
