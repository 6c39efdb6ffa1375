using FlyDiag.Reporting.Words;
using FlyDiag.Results.Model;
using ScottPlot;
using SkiaSharp;

namespace FlyDiag.Reporting.Drawing;

/// <summary>
/// Panels side by side that share named rows. A row has one line for each of its items, and each line a value at its
/// right.
/// </summary>
internal sealed class RowLayout<T>
{
    /// <summary>More lines than this make a picture that nobody reads; the tables have them all.</summary>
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

    /// <summary>A sentence for the figure's note, or nothing.</summary>
    public string LeftOutNote => leftOut == 0 ? "" : $" The tables have {Wording.Count(leftOut, "more result")}.";

    /// <summary>One panel per column, with each line's value written at its right.</summary>
    public List<Panel> Panels<TColumn>(
        IReadOnlyList<TColumn> columns,
        Func<TColumn, string> heading,
        Func<T, TColumn, string> value,
        string xLabel
    )
    {
        var labelWidth = rows.Max(row => TextStyle.Label.Width(row.Label)) + 4;
        var width = MathF.Floor((Figure.BodyWidth - labelWidth) / columns.Count);
        var height = MathF.Ceiling((float)-rows[^1].Bottom * LineHeight) + Panel.TopPadding + Panel.BottomPadding;
        return
        [
            .. columns.Select(
                (column, index) =>
                {
                    var labels = index == 0 ? labelWidth : 0;
                    var values = lines.Select(line => new Tick(line.Y, value(line.Item, column), true)).ToList();
                    var area = SKRect.Create(labelWidth + (index * width) - labels, 0, width + labels, height);
                    var panel = new Panel(
                        heading(column),
                        area,
                        labels + 10,
                        values.Max(tick => TextStyle.Label.Width(tick.Label)) + 24
                    )
                    {
                        XLabel = xLabel,
                    };
                    panel.SetY(
                        new Scale(
                            rows[^1].Bottom,
                            0,
                            index == 0
                                ? [.. rows.Select(row => new Tick((row.Top + row.Bottom) / 2, row.Label, true))]
                                : []
                        )
                    );
                    Panel.Set(panel.Plot.Axes.Right, new Scale(rows[^1].Bottom, 0, values));
                    panel.Plot.Grid.YAxisStyle.IsVisible = false;
                    foreach (var row in rows.Where((_, number) => number % 2 == 0))
                    {
                        var band = panel.Plot.Add.VerticalSpan(row.Bottom, row.Top, Colors.Black.WithAlpha(0.035));
                        band.LineWidth = 0;
                    }

                    return panel;
                }
            ),
        ];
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

    public IEnumerable<double> Bounds(Func<T, Estimate?> estimateOf) =>
        lines
            .Select(line => estimateOf(line.Item))
            .OfType<Estimate>()
            .SelectMany(estimate => new[] { estimate.Low, estimate.High });
}
