using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using ScottPlot;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>
/// The chart of a comparison. It shows the ratio of head to base for each listed row, over a band that marks the
/// changes too small to matter.
/// </summary>
internal static class ComparisonChart
{
    private const float LongestLabel = 420;
    private const int MostNotes = 3;
    private const int LongestNote = 250;

    /// <summary>
    /// The style of each verdict. The colours are from Paul Tol's vibrant and high-contrast sets, and differ from the
    /// subjects' usual colours.
    /// </summary>
    private static readonly Dictionary<Verdict, Style> Styles = new()
    {
        [Verdict.Slower] = new(new("#CC3311"), MarkerShape.FilledTriangleUp),
        [Verdict.Failed] = new(new("#000000"), MarkerShape.Eks),
        [Verdict.Unclear] = new(new("#DDAA33"), MarkerShape.FilledDiamond),
        [Verdict.Faster] = new(new("#009988"), MarkerShape.FilledTriangleDown),
        [Verdict.Same] = new(new("#777777"), MarkerShape.FilledCircle),
    };

    public static Picture Draw(PairedComparison comparison)
    {
        using var figure = Create(comparison);
        return figure.Draw(
            $"Base: {Wording.Name(comparison.Base)}. Head: {Wording.Name(comparison.Head)}."
                + (comparison.Machine is { } machine ? $" On {Wording.Name(machine)}." : "")
        );
    }

    private static ChartFigure Create(PairedComparison comparison)
    {
        var view = new ComparisonView(comparison);
        var (title, rows) = (view.Headline, view.Rows.FindAll(row => row.IsListed));
        if (rows.Count == 0)
        {
            return new ChartFigure(title, "", [], []);
        }

        var subjects = rows.Select(row => row.Subject).Distinct().ToList();
        var layout = new RowLayout<ComparisonRow>(rows, Label, LongestLabel);
        var panel = layout.Panels([""], heading => heading, (row, _) => Value(row), "head ÷ base (log scale)")[0];
        var margin = 1 + rows.Min(row => row.MetricVerdict.Threshold);
        var scale = Scale.Log([.. layout.Bounds(EffectOf), 1 / margin, margin], maxTicks: 7);
        panel.Plot.Add.HorizontalSpan(scale.At(1 / margin), scale.At(margin), Colors.Black.WithAlpha(0.08)).LineWidth =
            0;
        panel.AddLineAtOne();
        layout.AddEstimates(panel, scale, EffectOf, row => Styles[row.Verdict]);
        foreach (var (_, y) in layout.Lines.Where(line => line.Item.Verdict == Verdict.Failed))
        {
            // A failure has no ratio. It is drawn at the slow end, so that it cannot be mistaken for "no change".
            panel.AddMarker(scale.Max - (0.04 * (scale.Max - scale.Min)), y, Styles[Verdict.Failed]);
        }

        var note = NoteText(comparison, rows, subjects, margin);
        var legend = rows.DistinctBy(row => row.Verdict)
            .Select(row =>
                (
                    row.MetricVerdict.IsChange
                        ? VerdictWording.Comparative(row.MetricVerdict, row.Verdict)
                        : ResultJson.NameOf(row.Verdict),
                    Styles[row.Verdict]
                )
            );
        return new ChartFigure(title, note + layout.LeftOutNote, [.. legend], [panel]);

        string Label(ComparisonRow row) =>
            string.Join(
                " · ",
                new[] { subjects.Count == 1 ? "" : row.Subject, row.Case, row.Metric }.Where(part => part.Length > 0)
            );
    }

    /// <summary>Returns the text under the title, which explains how to read the chart.</summary>
    /// <param name="margin">The ratio at the edge of the band, which is 1 plus the smallest threshold.</param>
    private static string NoteText(
        PairedComparison comparison,
        List<ComparisonRow> rows,
        List<string> subjects,
        double margin
    )
    {
        var widerThresholds = rows.Where(row => 1 + row.MetricVerdict.Threshold > margin)
            .GroupBy(row => row.MetricVerdict.Threshold, row => row.Metrics)
            .Select(group =>
                $"; for {Wording.List(group.SelectMany(names => names).Distinct())} it is {Wording.Exact(group.Key * 100)}%"
            );
        var metricNotes = rows.Select(row => row.MetricVerdict.Definition).Distinct().Select(NoteOn);
        var comparisonNotes = comparison
            .Notes.Take(MostNotes)
            .Select(text => $" {Wording.Shortened(text, LongestNote)}");
        return (subjects is [var subject] ? $"Subject: {subject}. " : "")
            + (
                rows.Exists(row => !row.MetricVerdict.Definition.IsCounted)
                    ? "The ratio from pairs, with its 90% interval. "
                    : ""
            )
            + (
                rows.Exists(row => row.MetricVerdict.Definition.IsCounted)
                    ? "A count's interval spans its launches. "
                    : ""
            )
            + "Right of the line is worse. The band is the "
            + $"{Wording.Exact((margin - 1) * 100)}% threshold"
            + string.Concat(widerThresholds)
            + ". Values are before → after."
            + string.Concat(metricNotes)
            + string.Concat(comparisonNotes);
    }

    private static Estimate? EffectOf(ComparisonRow row) => row.MetricVerdict.Effect;

    private static string NoteOn(MetricDefinition metric) =>
        metric.Scale.IsDifference
            ? $" A difference in {metric.Name} is drawn as a share of at least "
                + $"{Wording.Value(metric.Scale.Floor, metric.Unit)}."
            : "";

    private static string Value(ComparisonRow row)
    {
        if (row.MetricVerdict.Effect is null)
        {
            return ResultJson.NameOf(row.Verdict);
        }

        return VerdictWording.FromTo(row.MetricVerdict) is { } values
            ? $"{VerdictWording.Size(row.MetricVerdict)}, {values}"
            : VerdictWording.Size(row.MetricVerdict);
    }
}
