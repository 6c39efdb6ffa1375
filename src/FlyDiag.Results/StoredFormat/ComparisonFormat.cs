using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Model;

/// <summary>
/// Converts between a comparison's verdicts and its stored form. The oldest format keeps five of the metrics in three
/// lists: the first and total time of each case, the same times for each subject as a whole, and each subject's
/// start-up time, memory and CPU time.
/// </summary>
internal static class ComparisonFormat
{
    private const string Blank = "blank";

    public static Comparison Write(PairedComparison comparison)
    {
        var subjectVerdicts = comparison.Verdicts.Where(verdict => verdict.Case is null).ToList();
        return new Comparison(
            comparison.Base,
            comparison.Head,
            comparison.Threshold,
            [
                .. from verdict in comparison.Verdicts
                where verdict.Case is not null && IsTime(verdict)
                select ResultOf(verdict, comparison.Find(verdict.Subject, verdict.Case, Blank)),
            ]
        )
        {
            Overall = [.. subjectVerdicts.Where(IsTime).Select(OverallOf)],
            Resources = [.. subjectVerdicts.Select(ResourceOf).OfType<ResourceResult>()],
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
        List<MetricVerdict> fromLists =
        [
            .. stored.Results.Select(result => VerdictOf(result, stored.Threshold)),
            .. stored.Results.DistinctBy(result => result.Id).Select(BlankOf).OfType<MetricVerdict>(),
            .. stored.Overall.Select(overall => VerdictOf(overall, stored.Threshold)),
            .. stored.Resources.Select(resource => VerdictOf(resource, stored.Threshold)),
        ];

        // Each side's own estimate is stored only in the three lists, so it is copied from there into the verdicts.
        var sideEstimates = fromLists.ToLookup(
            verdict => (verdict.Subject, verdict.Case, verdict.Metric),
            verdict => verdict.UnpairedValues
        );
        var verdicts = stored
            .Verdicts?.Select(verdict =>
                verdict with
                {
                    UnpairedValues = sideEstimates[(verdict.Subject, verdict.Case, verdict.Metric)].FirstOrDefault(),
                }
            )
            .ToList()
            ?? fromLists;
        return new PairedComparison(stored.Base, stored.Head, stored.Threshold, [.. verdicts.Select(WithCases)])
        {
            Warnings = stored.Warnings,
            Notes = stored.Notes,
            OlderBuilds = stored.OlderBuilds,
            Breakdown = stored.Breakdown,
            Partial = stored.Partial,
            Machine = stored.Machine,
        };

        // A verdict on a whole subject is stored without its cases, so they come from the subject's other verdicts.
        MetricVerdict WithCases(MetricVerdict verdict) =>
            verdict.Case is not null
                ? verdict
                : verdict with
                {
                    Cases =
                    [
                        .. verdicts
                            .Where(sibling => sibling.Subject == verdict.Subject && sibling.Verdict != Verdict.Failed)
                            .Select(sibling => sibling.Case)
                            .OfType<string>()
                            .Distinct(),
                    ],
                };
    }

    /// <summary>Returns whether the verdict is on the first or the total time.</summary>
    public static bool IsTime(MetricVerdict verdict) => OldNames.Parse<Metric>(verdict.Metric) is not null;

    /// <summary>Converts a verdict on the first or the total time.</summary>
    /// <param name="comparisons">
    /// The comparisons to search for the verdict. The comparison that contains it supplies the case's blank times.
    /// </param>
    public static ComparisonResult ResultOf(MetricVerdict verdict, IEnumerable<PairedComparison> comparisons) =>
        ResultOf(
            verdict,
            comparisons
                .FirstOrDefault(comparison => comparison.Verdicts.Contains(verdict))
                ?.Find(verdict.Subject, verdict.Case, Blank)
        );

    private static ComparisonResult ResultOf(MetricVerdict verdict, MetricVerdict? blank) =>
        new(
            verdict.Subject,
            verdict.Case ?? $"all {verdict.CaseCount} cases",
            OldNames.Parse<Metric>(verdict.Metric)!.Value,
            verdict.Verdict
        )
        {
            Ratio = verdict.Ratio,
            BaseMs = verdict.Case is null ? null : verdict.UnpairedValues?.Base ?? Exactly(verdict.Base),
            HeadMs = verdict.Case is null ? null : verdict.UnpairedValues?.Head ?? Exactly(verdict.Head),
            Pairs = verdict.Pairs,
            Launches = verdict.Launches,
            LeansSlower = verdict.Leans == Verdict.Slower,
            BaseStatus = verdict.BaseStatus ?? CaseStatus.Ok,
            HeadStatus = verdict.HeadStatus ?? CaseStatus.Ok,
            Flags = verdict.Flags,
            BaseBlankMs = blank?.UnpairedValues?.Base,
            HeadBlankMs = blank?.UnpairedValues?.Head,
            Detail = verdict.Detail,
            StderrTail = verdict.StderrTail,
        };

    /// <summary>Converts a verdict on the first or the total time of a whole subject.</summary>
    public static OverallResult OverallOf(MetricVerdict whole) =>
        new(whole.Subject, OldNames.Parse<Metric>(whole.Metric)!.Value, whole.Verdict)
        {
            Ratio = whole.Ratio,
            Cases = whole.CaseCount ?? 0,
            LeansSlower = whole.Leans == Verdict.Slower,
        };

    public static MetricVerdict VerdictOf(ComparisonResult result, double threshold) =>
        CreateVerdict(result.Subject, result.Case, result.Metric, result.Verdict, result.Ratio, threshold) with
        {
            Base = result.BaseMs?.Median,
            Head = result.BaseMs?.Median * result.Ratio?.Median,
            UnpairedValues = result is { BaseMs: { } before, HeadMs: { } after } ? (before, after) : null,
            Pairs = result.Pairs,
            Launches = result.Launches,
            BaseStatus = result.Verdict == Verdict.Failed ? result.BaseStatus : null,
            HeadStatus = result.Verdict == Verdict.Failed ? result.HeadStatus : null,
            Flags = result.Flags,
            Detail = result.Detail,
            StderrTail = result.StderrTail,
        };

    public static MetricVerdict VerdictOf(OverallResult overall, double threshold) =>
        CreateVerdict(overall.Subject, null, overall.Metric, overall.Verdict, overall.Ratio, threshold) with
        {
            CaseCount = overall.Cases,
        };

    private static MetricVerdict VerdictOf(ResourceResult resource, double threshold) =>
        CreateVerdict(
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
            UnpairedValues = resource is { Base: not null, Head: not null }
                ? (Exactly(resource.Base)!, Exactly(resource.Head)!)
                : null,
            Detail = resource.Detail,
        };

    private static MetricVerdict CreateVerdict(
        string subject,
        string? caseName,
        Enum metric,
        Verdict verdict,
        Estimate? ratio,
        double threshold,
        bool gated = true
    )
    {
        var lean = gated ? VerdictRule.SomeLean : VerdictRule.ClearLean;
        return new MetricVerdict(subject, caseName, ResultJson.NameOf(metric), verdict)
        {
            Gated = gated,
            Ratio = ratio,
            Threshold = threshold,
            Leans = verdict == Verdict.Unclear && ratio is not null ? VerdictRule.LeanOf(ratio, threshold, lean) : null,
        };
    }

    /// <summary>
    /// Builds an unclear verdict on the blank time, or returns null if the result lacks that time. The oldest format
    /// has both sides' blank times, but no verdict on them.
    /// </summary>
    private static MetricVerdict? BlankOf(ComparisonResult result) =>
        result is { BaseBlankMs: { } before, HeadBlankMs: { } after }
            ? new MetricVerdict(result.Subject, result.Case, Blank, Verdict.Unclear)
            {
                Difference = new(after.Median - before.Median, after.Low - before.High, after.High - before.Low),
                Base = before.Median,
                Head = after.Median,
                UnpairedValues = (before, after),
                Threshold = MetricCatalog.Of(Blank).LeastThreshold,
            }
            : null;

    private static ResourceResult? ResourceOf(MetricVerdict whole) =>
        OldNames.Parse<Resource>(whole.Metric) is { } resource
            ? new ResourceResult(whole.Subject, resource, whole.Verdict)
            {
                Ratio = whole.Ratio,
                Base = whole.Base,
                Head = whole.UnpairedValues?.Head.Median ?? whole.Head,
                Gated = whole.Gated,
                Detail = whole.Detail,
            }
            : null;

    private static Estimate? Exactly(double? value) => value is { } known ? new(known, known, known) : null;
}
