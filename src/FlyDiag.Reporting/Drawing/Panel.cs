using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace FlyDiag.Reporting.Drawing;

/// <summary>One pair of axes in a figure, in the style that all charts share.</summary>
internal sealed class Panel : IDisposable
{
    public const float TopPadding = 28;
    public const float BottomPadding = 50;

    private static readonly Color GridColor = new("#E8EBEE");
    private static readonly Color AxisColor = new("#9AA4AF");

    private readonly string heading;
    private readonly PixelPadding padding;

    public Panel(string heading, SKRect area, float leftPadding, float rightPadding)
    {
        this.heading = heading;
        Area = area;
        padding = new PixelPadding(leftPadding, rightPadding, BottomPadding, TopPadding);
        Plot.Layout.Fixed(padding);
        Plot.RenderManager.ClearCanvasBeforeEachRender = false;
        Plot.FigureBackground.Color = Colors.Transparent;
        Plot.Grid.MajorLineColor = GridColor;
        foreach (var axis in Plot.Axes.GetAxes())
        {
            axis.FrameLineStyle.Color = AxisColor;
            axis.FrameLineStyle.Width = axis.Edge == Edge.Bottom ? 1 : 0;
            axis.MajorTickStyle.Color = axis.Edge == Edge.Bottom ? AxisColor : Colors.Transparent;
            axis.TickLabelStyle.FontSize = TextStyle.Label.Size;
            axis.TickLabelStyle.ForeColor = Color.FromSKColor(TextStyle.Label.Color);
        }
    }

    public Plot Plot { get; } = ChartFont.NewPlot();

    /// <summary>The panel's rectangle, relative to the part of the chart below the legend.</summary>
    public SKRect Area { get; }

    public string XLabel { get; set; } = "";

    public string YLabel { get; init; } = "";

    public float DataWidth => Area.Width - padding.Horizontal;

    public void SetX(Scale scale) => Set(Plot.Axes.Bottom, scale);

    public void SetY(Scale scale) => Set(Plot.Axes.Left, scale);

    public void AddMarker(double x, double y, Style style) =>
        Plot.Add.Marker(x, y, style.Marker, style.MarkerSize, style.Color).MarkerLineWidth = 1.5f;

    public void AddLine(Coordinates from, Coordinates to, Color color, float width)
    {
        var line = Plot.Add.Line(from, to);
        line.LineColor = color;
        line.LineWidth = width;
    }

    /// <summary>Marks "no difference" on a log axis of ratios.</summary>
    public void AddLineAtOne() =>
        Plot.Add.VerticalLine(Math.Log10(1), width: 1, Color.FromSKColor(TextStyle.Label.Color));

    public void AddBox(CoordinateRect box, Color color)
    {
        var rectangle = Plot.Add.Rectangle(box);
        rectangle.FillColor = color;
        rectangle.LineWidth = 0;
    }

    public void Draw(SKCanvas canvas)
    {
        var saved = canvas.Save();
        canvas.Translate(Area.Left, Area.Top);
        var room = Area.Width - padding.Left;
        var style = TextStyle.Heading.ShrunkToFit(heading, room);
        style.Draw(canvas, style.Fit(heading, room), padding.Left, TopPadding - style.Size - 11);
        TextStyle.Note.Draw(canvas, XLabel, padding.Left + (DataWidth / 2), Area.Height - 26, SKTextAlign.Center);
        canvas.Save();
        canvas.RotateDegrees(-90);
        TextStyle.Note.Draw(canvas, YLabel, -(Area.Height + TopPadding - BottomPadding) / 2, 0, SKTextAlign.Center);
        canvas.Restore();

        // ScottPlot draws a plot twice on its first render, which would double every element of the SVG. The first
        // render therefore goes to a canvas that discards it.
        using var discardingCanvas = new SKNoDrawCanvas((int)Area.Width, (int)Area.Height);
        Plot.Render(discardingCanvas, (int)Area.Width, (int)Area.Height);
        Plot.Render(canvas, (int)Area.Width, (int)Area.Height);
        canvas.RestoreToCount(saved);
    }

    public void Dispose() => Plot.Dispose();

    public static void Set(IAxis axis, Scale scale)
    {
        axis.Range.Set(scale.Min, scale.Max);
        axis.TickGenerator = new NumericManual([.. scale.Ticks]);
    }
}
