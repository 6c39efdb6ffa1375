using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>
/// Writes the sentences that sum up a comparison. They claim "no change" only if every measurement has the verdict
/// <c>same</c>.
/// </summary>
internal static class ComparisonHeadline
{
    public static List<string> Of(PairedComparison comparison, List<ComparisonRow> rows)
    {
        var measurements = rows.FindAll(row => row.IsMeasurement);
        var lead = LeadOf(rows);
        var flagged = measurements.Count(row => row.MetricVerdict.Flags.Count > 0);
        string?[] sentences =
        [
            lead is null ? null : DescribeLead(lead.MetricVerdict),
            lead is { IsOverall: true } ? null : DescribeOverall(comparison, rows),
            measurements is [var only] && only == lead
                ? null
                : Tally(comparison, measurements, hasNoLead: lead is null),
            DescribeOtherMetrics(
                rows.FindAll(row =>
                    !row.MetricVerdict.IsDecisive
                    && row.IsNoteworthy
                    && row.MetricVerdict.Metric != lead?.MetricVerdict.Metric
                )
            ),
            flagged > 0 ? $"{Wording.Count(flagged, "measurement")} flagged as unreliable" : null,
            comparison.HasUncheckedGate ? "A gated metric was not measured" : null,
            comparison.Partial ? "The comparison was interrupted" : null,
        ];
        return [.. sentences.OfType<string>()];
    }

    /// <summary>Lists the thresholds of the decisive verdicts, such as "5%" or "5% and 1%".</summary>
    public static string Threshold(PairedComparison comparison)
    {
        var thresholds = comparison.Verdicts.Where(verdict => verdict.IsDecisive).Select(verdict => verdict.Threshold);
        return Wording.List(
            thresholds
                .DefaultIfEmpty(comparison.Threshold)
                .Distinct()
                .Select(threshold => $"{Wording.Exact(threshold * 100)}%")
        );
    }

    /// <summary>
    /// Picks the row that opens the headline, or null if no row has a finding. Among the most serious rows, a single
    /// case is preferred to the mean of all cases, because it says more. The total is preferred to the first time,
    /// because it includes that time.
    /// </summary>
    private static ComparisonRow? LeadOf(List<ComparisonRow> rows) =>
        rows.Where(row => row.IsNoteworthy && row.MetricVerdict.Severity <= Severity.Gain)
            .MaxBy(row =>
                (
                    -(int)row.MetricVerdict.Severity,
                    row.MetricVerdict.Gated,
                    !row.IsOverall,
                    row.MetricVerdict.Flags.Count == 0,
                    Math.Round(row.MetricVerdict.SmallestChange, 1),
                    row.MetricVerdict.Definition.HasPhases || row.MetricVerdict.Definition.HasFunctions
                )
            );

    private static string DescribeLead(MetricVerdict lead)
    {
        var finding = lead switch
        {
            { Verdict: not Verdict.Failed } => $": {VerdictWording.Brief(lead)}",
            { HeadStatus: { } status and not CaseStatus.Ok } => $": head {ResultJson.NameOf(status)}",
            { BaseStatus: { } status and not CaseStatus.Ok } => $": base {ResultJson.NameOf(status)}",
            _ => "",
        };
        return $"{Wording.Capitalized(VerdictWording.Label(lead))}: {VerdictWording.Where(lead)}{finding}";
    }

    /// <summary>Returns a sentence on the verdicts over all cases, or null if they add nothing.</summary>
    private static string? DescribeOverall(PairedComparison comparison, List<ComparisonRow> rows)
    {
        var overall = rows.Where(row => row is { IsOverall: true, MetricVerdict.IsDecisive: true })
            .Select(row => row.MetricVerdict)
            .ToList();
        if (overall.Count == 0 || rows.TrueForAll(row => !row.IsMeasurement || row.Verdict == Verdict.Same))
        {
            return null;
        }

        if (overall.Find(verdict => verdict.Severity is Severity.Regression or Severity.Suspicion) is { } worst)
        {
            return $"The mean of all cases is {VerdictWording.Label(worst)}: {VerdictWording.Brief(worst)}";
        }

        var isSame = overall.TrueForAll(verdict => verdict.Verdict == Verdict.Same);
        return isSame && !comparison.HasRegression && !comparison.HasFailure
            ? "The mean of all cases is the same"
            : null;
    }

    /// <summary>Returns a sentence that says how many measurements have each verdict.</summary>
    private static string Tally(PairedComparison comparison, List<ComparisonRow> rows, bool hasNoLead)
    {
        var all = Wording.Count(rows.Count, "measurement");
        if (rows.Count == 0)
        {
            return "Nothing was compared";
        }

        if (rows.TrueForAll(row => row.Verdict == Verdict.Same))
        {
            var omitsMetrics = hasNoLead && !rows.Exists(row => row.MetricVerdict.Definition.IsCounted);
            var metricsSuffix = omitsMetrics
                ? ""
                : $" of {Wording.List(rows.SelectMany(row => row.Metrics).Distinct())}";
            return $"No change beyond {Threshold(comparison)} in {all}{metricsSuffix}";
        }

        var counts = rows.Select(row => row.MetricVerdict)
            .OrderBy(verdict => verdict.Severity)
            .GroupBy(verdict => verdict.Verdict)
            .Select(group =>
                group.Key switch
                {
                    Verdict.Unclear => $"{group.Count()} unclear{DescribeUnclear([.. group])}",
                    Verdict.Same => $"{group.Count()} the same",
                    _ => $"{group.Count()} {VerdictWording.Label(group.First())}",
                }
            );
        return $"Of {all}: {string.Join(", ", counts)}";
    }

    private static string? DescribeOtherMetrics(List<ComparisonRow> rows)
    {
        var others = rows.Where(row => row.MetricVerdict.Effect is not null)
            .DistinctBy(row => row.MetricVerdict.Metric)
            .Select(row =>
                $"{(row.MetricVerdict.IsChange ? "" : "possibly ")}{row.MetricVerdict.Metric} {VerdictWording.Size(row.MetricVerdict)}"
            )
            .ToList();
        return others.Count == 0 ? null : $"Other metrics: {Wording.List(others)}";
    }

    /// <summary>
    /// Says which way the unclear verdicts lean, and how large a rise they can at most be. Ratios share one bound, but
    /// a difference bounds only its own metric.
    /// </summary>
    private static string DescribeUnclear(List<MetricVerdict> unclear)
    {
        var leanings = unclear
            .Where(verdict => verdict.Leans is not null)
            .GroupBy(verdict => verdict.Leans!.Value)
            .Select(group => $"{group.Count()} leaning {VerdictWording.Comparative(group.First(), group.Key)}");
        var bounds = unclear
            .Where(verdict => verdict.Effect?.High > 1 && !verdict.MayHideRise)
            .GroupBy(verdict => verdict.Ratio is null ? $" of {verdict.Metric}" : "")
            .OrderBy(group => group.Key, StringComparer.Ordinal)
            .Select(group =>
                VerdictWording.Size(group.MaxBy(verdict => (verdict.Ratio ?? verdict.Difference)!.High)!, estimate =>
                    estimate.High
                ) + group.Key
            )
            .ToList();
        var parts = bounds.Count > 0 ? leanings.Append($"at most {Wording.List(bounds)}") : leanings;
        return parts.Any() ? $" ({string.Join("; ", parts)})" : "";
    }
}
