using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>
/// Holds all the text that is shown about a comparison. The terminal, the Markdown, the chart and the page only lay it
/// out.
/// </summary>
internal sealed class ComparisonView(PairedComparison comparison)
{
    /// <summary>The rows of the table, starting with the one that most needs attention.</summary>
    public List<ComparisonRow> Rows { get; } = ComparisonRow.Ranked(comparison);

    /// <summary>The sentences that sum up the comparison, starting with the most serious finding.</summary>
    public List<string> Sentences => ComparisonHeadline.Of(comparison, Rows);

    public string Headline => string.Join(". ", Sentences);

    /// <summary>The functions behind each subject's clearest change in each direction.</summary>
    public IEnumerable<CauseList> Causes =>
        comparison
            .Verdicts.Where(verdict => verdict.Grew.Count > 0)
            .OrderByDescending(verdict => (verdict.Verdict == Verdict.Slower, verdict.SmallestChange))
            .DistinctBy(verdict => (verdict.Subject, verdict.Verdict))
            .Select(FunctionWording.Of);

    public IEnumerable<BreakdownRows> Breakdowns => BreakdownRows.Of(comparison);

    /// <summary>The servers' warnings, followed by notes on what was not counted or not measured.</summary>
    public IEnumerable<string> Notes =>
        comparison.Warnings.Select(warning => $"Warning from {warning}").Concat(comparison.Notes);

    /// <summary>
    /// Sentences that explain the metrics and name the machine, for a reader who sees only this report.
    /// </summary>
    public IEnumerable<string> Explanations
    {
        get
        {
            var metrics = Rows.Where(row => row.IsListed && row.MetricVerdict.Effect is not null)
                .SelectMany(row => row.Metrics)
                .Distinct();
            var meanings = metrics
                .OrderBy(MetricCatalog.PositionOf)
                .Select(name => $"{name}: the {MetricCatalog.Of(name).Meaning}.");
            return comparison.Machine is { } machine
                ? meanings.Append($"Both were measured on {Wording.Name(machine)}.")
                : meanings;
        }
    }

    /// <summary>Sentences that sum up the metrics that have no listed row.</summary>
    public IEnumerable<string> UnlistedSummaries
    {
        get
        {
            var listed = Rows.Where(row => row.IsListed).SelectMany(row => row.Metrics).ToHashSet();
            return Rows.Select(row => row.MetricVerdict)
                .Where(verdict => !listed.Contains(verdict.Metric))
                .OrderBy(verdict => MetricCatalog.PositionOf(verdict.Metric))
                .GroupBy(verdict => verdict.Metric)
                .GroupBy(SentenceFor, metric => metric.Key)
                .Select(names => $"{names.Key.Start} {Wording.List(names)}{names.Key.End}.");
        }
    }

    /// <summary>Returns the words before and after the name of an unlisted metric.</summary>
    private static (string Start, string End) SentenceFor(IEnumerable<MetricVerdict> metricVerdicts)
    {
        if (metricVerdicts.FirstOrDefault(verdict => verdict.IsChange)?.Definition.Follows is { } leader)
        {
            return ("The change in", $" follows the change in {leader}");
        }

        return metricVerdicts.All(verdict => verdict is { Verdict: Verdict.Same, Definition.IsCounted: true })
            ? (
                "In every case that was counted,",
                $" stayed within {Wording.Exact(metricVerdicts.First().Threshold * 100)}%"
            )
            : ("No change is confirmed in", "");
    }
}
