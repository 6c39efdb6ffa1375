using FlyDiag.Reporting.Drawing;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using ScottPlot;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>Head over base for every subject and case, against the band of changes too small to matter.</summary>
internal static class ComparisonChart
{
    /// <summary>Paul Tol's vibrant and high-contrast colours, which no subject uses.</summary>
    private static readonly Dictionary<Verdict, Style> Styles = new()
    {
        [Verdict.Slower] = new(new("#CC3311"), MarkerShape.FilledTriangleUp),
        [Verdict.Failed] = new(new("#000000"), MarkerShape.Eks),
        [Verdict.Unclear] = new(new("#DDAA33"), MarkerShape.FilledDiamond),
        [Verdict.Faster] = new(new("#009988"), MarkerShape.FilledTriangleDown),
        [Verdict.Same] = new(new("#777777"), MarkerShape.FilledCircle),
    };

    private sealed record Row(string Name, ILookup<Metric, ComparisonResult> Results)
    {
        public ComparisonResult? Of(Metric metric) => Results[metric].FirstOrDefault();
    }

    public static Figure Create(Comparison comparison)
    {
        var title = ComparisonSummary.Headline(comparison);
        if (comparison.Results.Count == 0)
        {
            return new Figure(title, "", [], []);
        }

        List<ComparisonResult> ranked =
        [
            .. comparison.Overall.Where(overall => overall.Cases > 1).Select(overall => overall.AsRow()),
            .. ComparisonSummary.Ranked(comparison),
        ];
        var subjects = ranked.Select(result => result.Subject).Distinct().ToList();
        var rows = ranked
            .GroupBy(result => subjects.Count == 1 ? result.Case : $"{result.Subject} · {result.Case}")
            .Select(results => new Row(results.Key, results.ToLookup(result => result.Metric)))
            .ToList();
        var metrics = ranked.Select(result => result.Metric).Distinct().Order().ToList();
        var layout = new RowLayout<Row>(rows, row => row.Name);
        var panels = layout.Panels(
            metrics,
            Wording.Name,
            (row, metric) => Value(row.Of(metric)),
            "head ÷ base (log scale)"
        );

        var margin = 1 + comparison.Threshold;
        var bounds = metrics.SelectMany(metric => layout.Bounds(row => row.Of(metric)?.Ratio));
        var scale = Scale.Log([.. bounds, 1 / margin, margin], maxTicks: 5);
        foreach (var (panel, metric) in panels.Zip(metrics))
        {
            panel
                .Plot.Add.HorizontalSpan(scale.At(1 / margin), scale.At(margin), Colors.Black.WithAlpha(0.08))
                .LineWidth = 0;
            panel.AddLineAtOne();
            layout.AddEstimates(panel, scale, row => row.Of(metric)?.Ratio, row => Styles[row.Of(metric)!.Verdict]);
            foreach (var (_, y) in layout.Lines.Where(line => line.Item.Of(metric)?.Verdict == Verdict.Failed))
            {
                // At the slow end, well away from "no change".
                panel.AddMarker(scale.Max - (0.04 * (scale.Max - scale.Min)), y, Styles[Verdict.Failed]);
            }
        }

        var note =
            (subjects is [var subject] ? $"Subject: {subject}. " : "")
            + "The ratio from pairs, with its 90% interval; right of the line is slower. The band is the "
            + $"{ComparisonSummary.Threshold(comparison)} threshold. Times are before → after.";
        var legend = ranked
            .Select(result => result.Verdict)
            .Distinct()
            .Select(verdict => (ResultJson.NameOf(verdict), Styles[verdict]));
        return new Figure(title, note + layout.LeftOutNote, [.. legend], panels);
    }

    private static string Value(ComparisonResult? result) =>
        result switch
        {
            null => "",
            { Ratio: { } ratio, BaseMs: { } before, HeadMs: { } after } =>
                $"{Wording.Change(ratio.Median)}, {Wording.FromTo(before.Median, after.Median)}",
            { Ratio: { } ratio } => Wording.Change(ratio.Median),
            _ => ResultJson.NameOf(result.Verdict),
        };
}
