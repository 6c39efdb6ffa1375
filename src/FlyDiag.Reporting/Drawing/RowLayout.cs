using FlyDiag.Reporting.Words;
using FlyDiag.Results.Model;
using ScottPlot;
using SkiaSharp;

namespace FlyDiag.Reporting.Drawing;

/// <summary>
/// Lays out panels side by side, so that they share labelled rows. A row has one line for each of its items, and each
/// line has its value written at the right.
/// </summary>
internal sealed class RowLayout<T>
{
    /// <summary>
    /// Further lines are left out, because they would make the picture unreadable. The tables have them all.
    /// </summary>
    private const int MaxLines = 240;

    private const float LineHeight = 17;
    private const double RowGap = 0.5;

    private readonly List<(string Label, double Top, double Bottom)> rows = [];
    private readonly List<(T Item, double Y)> lines = [];
    private readonly int leftOut;

    public RowLayout(IReadOnlyCollection<T> items, Func<T, string> rowOf, float longestLabel = 320)
    {
        leftOut = Math.Max(0, items.Count - MaxLines);
        var top = 0.0;
        foreach (var row in items.Take(MaxLines).GroupBy(rowOf))
        {
            lines.AddRange(row.Select((item, index) => (item, top - ((RowGap + 1) / 2) - index)));
            rows.Add((TextStyle.Label.Fit(row.Key, longestLabel), top, top - row.Count() - RowGap));
            top = rows[^1].Bottom;
        }
    }

    public IReadOnlyList<(T Item, double Y)> Lines => lines;

    /// <summary>A sentence for the chart's note that says how many items were left out, or an empty string.</summary>
    public string LeftOutNote => leftOut == 0 ? "" : $" The tables have {Wording.Count(leftOut, "more result")}.";

    /// <summary>Creates one panel for each column, with each line's value written at the right of the panel.</summary>
    public List<Panel> Panels<TColumn>(
        IReadOnlyList<TColumn> columns,
        Func<TColumn, string> heading,
        Func<T, TColumn, string> value,
        string xLabel
    )
    {
        var labelWidth = rows.Max(row => TextStyle.Label.Width(row.Label)) + 4;
        var width = MathF.Floor((ChartFigure.BodyWidth - labelWidth) / columns.Count);
        var height = MathF.Ceiling((float)-rows[^1].Bottom * LineHeight) + Panel.TopPadding + Panel.BottomPadding;
        List<Panel> panels = [];
        foreach (var (index, column) in columns.Index())
        {
            // Only the first panel shows the labels of the rows.
            var ownLabelWidth = index == 0 ? labelWidth : 0;
            var values = lines.Select(line => new Tick(line.Y, value(line.Item, column), true)).ToList();
            var area = SKRect.Create(labelWidth + (index * width) - ownLabelWidth, 0, width + ownLabelWidth, height);
            var rightPadding = values.Max(tick => TextStyle.Label.Width(tick.Label)) + 24;
            var panel = new Panel(heading(column), area, ownLabelWidth + 10, rightPadding) { XLabel = xLabel };
            List<Tick> rowLabels =
                index == 0 ? [.. rows.Select(row => new Tick((row.Top + row.Bottom) / 2, row.Label, true))] : [];
            panel.SetY(new Scale(rows[^1].Bottom, 0, rowLabels));
            Panel.Set(panel.Plot.Axes.Right, new Scale(rows[^1].Bottom, 0, values));
            panel.Plot.Grid.YAxisStyle.IsVisible = false;
            foreach (var shaded in rows.Where((_, number) => number % 2 == 0))
            {
                var band = panel.Plot.Add.VerticalSpan(shaded.Bottom, shaded.Top, Colors.Black.WithAlpha(0.035));
                band.LineWidth = 0;
            }

            panels.Add(panel);
        }

        return panels;
    }

    /// <summary>Draws each line's median as a marker and its interval as a bar.</summary>
    public void AddEstimates(Panel panel, Scale scale, Func<T, Estimate?> estimateOf, Func<T, Style> styleOf)
    {
        panel.SetX(scale);
        foreach (var (item, y) in lines)
        {
            if (estimateOf(item) is { } estimate)
            {
                var style = styleOf(item);
                panel.AddLine(new(scale.At(estimate.Low), y), new(scale.At(estimate.High), y), style.Color, 2);
                panel.AddMarker(scale.At(estimate.Median), y, style);
            }
        }
    }

    /// <summary>Returns both ends of every line's interval, which an axis must cover.</summary>
    public IEnumerable<double> Bounds(Func<T, Estimate?> estimateOf) =>
        lines
            .Select(line => estimateOf(line.Item))
            .OfType<Estimate>()
            .SelectMany(estimate => new[] { estimate.Low, estimate.High });
}
