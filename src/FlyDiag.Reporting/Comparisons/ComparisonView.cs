using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>All that is said of a comparison. The terminal, the Markdown, the chart and the page only lay it out.</summary>
internal sealed class ComparisonView(PairedComparison comparison)
{
    /// <summary>The row that most needs attention comes first.</summary>
    public List<ComparisonRow> Rows { get; } = ComparisonRow.Ranked(comparison);

    /// <summary>These are the answer, and begin with the gravest finding.</summary>
    public List<string> Sentences => ComparisonHeadline.Of(comparison, Rows);

    public string Headline => string.Join(". ", Sentences);

    /// <summary>These are the functions behind each subject's clearest change, in either direction.</summary>
    public IEnumerable<CauseList> Causes =>
        comparison
            .Verdicts.Where(verdict => verdict.Grew.Count > 0)
            .OrderByDescending(verdict => (verdict.Verdict == Verdict.Slower, verdict.CertainSize))
            .DistinctBy(verdict => (verdict.Subject, verdict.Verdict))
            .Select(FunctionWording.Of);

    public IEnumerable<BreakdownRows> Breakdowns => BreakdownRows.Of(comparison);

    /// <summary>These say what the servers warned of, what was counted, and what was not measured.</summary>
    public IEnumerable<string> Notes =>
        comparison.Warnings.Select(warning => $"Warning of {warning}").Concat(comparison.Notes);

    /// <summary>These say what the metrics mean and where they were measured, for a reader who has nothing else.</summary>
    public IEnumerable<string> Setting
    {
        get
        {
            var metrics = Rows.Where(row => row.IsListed && row.Of.Effect is not null)
                .SelectMany(row => row.Metrics)
                .Distinct();
            var meanings = metrics
                .OrderBy(MetricCatalog.PlaceOf)
                .Select(name => $"{name}: the {MetricCatalog.Of(name).Meaning}.");
            return comparison.Machine is { } machine
                ? meanings.Append($"Both were measured on {Wording.Name(machine)}.")
                : meanings;
        }
    }

    /// <summary>These say what became of the metrics that have no row of their own.</summary>
    public IEnumerable<string> Unlisted
    {
        get
        {
            var listed = Rows.Where(row => row.IsListed).SelectMany(row => row.Metrics).ToHashSet();
            return Rows.Select(row => row.Of)
                .Where(verdict => !listed.Contains(verdict.Metric))
                .OrderBy(verdict => MetricCatalog.PlaceOf(verdict.Metric))
                .GroupBy(verdict => verdict.Metric)
                .GroupBy(OpeningFor, metric => metric.Key)
                .Select(alike => $"{alike.Key} {Wording.List(alike)}.");
        }
    }

    private static string OpeningFor(IEnumerable<MetricVerdict> ofMetric)
    {
        if (ofMetric.FirstOrDefault(verdict => verdict.IsChange)?.Definition.Follows is { } leader)
        {
            return $"Moved with {leader}:";
        }

        return ofMetric.All(verdict => verdict is { Verdict: Verdict.Same, Definition.IsCounted: true })
            ? $"Within {Wording.Exact(ofMetric.First().Threshold * 100)}% in every case that was counted:"
            : "No change is confirmed in";
    }
}
