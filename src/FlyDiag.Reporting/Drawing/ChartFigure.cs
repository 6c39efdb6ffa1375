using ScottPlot;
using SkiaSharp;

namespace FlyDiag.Reporting.Drawing;

/// <summary>
/// A whole chart, ready to be drawn. From the top, it has a title that states the finding, a note on how to read it, a
/// legend, and the panels.
/// </summary>
internal sealed record ChartFigure(
    string Title,
    string Note,
    IReadOnlyList<(string Name, Style Style)> Legend,
    IReadOnlyList<Panel> Panels
) : IDisposable
{
    public const float BodyWidth = Width - (2 * Margin);

    private const int Width = 1040;
    private const float Margin = 20;
    private const float Gap = 8;
    private const float LongestLegendName = 300;

    /// <param name="source">
    /// The footer, which names the commit and the machine, so that a chart that is pasted elsewhere still says where it
    /// is from.
    /// </param>
    public Picture Draw(string source, string caveats = "")
    {
        using var recorder = new SKPictureRecorder();
        var canvas = recorder.BeginRecording(SKRect.Create(Width, short.MaxValue));
        canvas.Translate(Margin, 0);
        var y = DrawParagraph(canvas, TextStyle.Title, Title, Margin);
        y = DrawParagraph(canvas, TextStyle.Note, Note, y);
        y = caveats.Length == 0 ? y : DrawParagraph(canvas, TextStyle.Caveat, caveats, y - (Gap / 2));
        y = DrawLegend(canvas, y);

        canvas.Translate(0, y);
        foreach (var panel in Panels)
        {
            panel.Draw(canvas);
        }

        y += DrawParagraph(
            canvas,
            TextStyle.Footer,
            source,
            Panels.Select(panel => panel.Area.Bottom).DefaultIfEmpty().Max() + Gap
        );
        using var drawing = recorder.EndRecording();
        return Picture.Of(drawing, Width, (int)Math.Ceiling(y + Gap), Title);
    }

    public void Dispose()
    {
        foreach (var panel in Panels)
        {
            panel.Dispose();
        }
    }

    /// <summary>Draws wrapped text, and returns the vertical position at which the next part starts.</summary>
    private static float DrawParagraph(SKCanvas canvas, TextStyle style, string text, float y)
    {
        foreach (var line in style.Wrap(text, BodyWidth))
        {
            style.Draw(canvas, line, 0, y);
            y += style.LineHeight;
        }

        return y + Gap;
    }

    private float DrawLegend(SKCanvas canvas, float y)
    {
        const float MarkerWidth = 18;
        using var paint = Paint.NewDisposablePaint();
        var text = TextStyle.Label with { Size = TextStyle.Note.Size };
        var x = 0f;
        foreach (var (name, style) in Legend)
        {
            var label = text.Fit(name, LongestLegendName);
            if (x + MarkerWidth + text.Width(label) > BodyWidth)
            {
                (x, y) = (0, y + text.LineHeight);
            }

            new MarkerStyle(style.Marker, 10, style.Color) { LineWidth = 1.5f }.Render(
                canvas,
                new Pixel(x + 6, y + 8.5f),
                paint
            );
            text.Draw(canvas, label, x + MarkerWidth, y);
            x += MarkerWidth + text.Width(label) + (3 * Gap);
        }

        return Legend.Count == 0 ? y : y + text.LineHeight + Gap;
    }
}
