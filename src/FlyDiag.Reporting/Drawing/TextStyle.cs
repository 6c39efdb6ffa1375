using System.Text.RegularExpressions;
using SkiaSharp;

namespace FlyDiag.Reporting.Drawing;

/// <summary>Measures, fits and draws one kind of text.</summary>
internal sealed partial record TextStyle(float Size, bool Bold, SKColor Color)
{
    private const string Ellipsis = "…";

    /// <summary>
    /// More characters than fit on any line. Shortening starts from this length, so that a huge name takes no longer to
    /// fit than a long one.
    /// </summary>
    private const int LongestLine = 300;

    private static readonly SKColor Ink = SKColor.Parse("#1F2328");
    private static readonly SKColor Grey = SKColor.Parse("#59636E");

    public static TextStyle Title { get; } = new(19, true, Ink);

    public static TextStyle Heading { get; } = new(13, true, Ink);

    public static TextStyle Label { get; } = new(12, false, Ink);

    public static TextStyle Note { get; } = new(13, false, Grey);

    public static TextStyle Caveat { get; } = new(13, false, SKColor.Parse("#8A5A00"));

    public static TextStyle Footer { get; } = new(11, false, Grey);

    public float LineHeight => MathF.Ceiling(Size * 1.35f);

    public float Width(string text)
    {
        using var font = ChartFont.Sized(Size, Bold);
        return font.MeasureText(text);
    }

    /// <summary>
    /// Returns this style, made up to a fifth smaller if the text is too wide. Most names then fit without being cut.
    /// </summary>
    public TextStyle ShrunkToFit(string text, float width) =>
        this with
        {
            Size = Size * Math.Clamp(0.99f * width / Width(ChartFont.Drawable(text)), 0.8f, 1),
        };

    /// <summary>
    /// Shortens a text to the width by cutting out its middle. More of the end is kept, because paths differ there.
    /// </summary>
    public string Fit(string text, float width)
    {
        var whole = ChartFont.Drawable(text);
        var fitted = whole;
        for (var kept = Math.Min(whole.Length, LongestLine); kept > 0 && Width(fitted) > width; kept--)
        {
            fitted = ChartFont.Drawable(whole[..(kept / 4)] + Ellipsis + whole[^(kept - (kept / 4))..]);
        }

        return fitted;
    }

    /// <summary>
    /// Wraps a text into lines. It breaks between clauses if that takes no extra line, and never between a number and
    /// its unit.
    /// </summary>
    public List<string> Wrap(string text, float width)
    {
        var drawable = ChartFont.Drawable(text).Trim();
        var byWord = FillLines(WordBreak().Split(drawable), width);
        var clauses = ClauseBreak().Split(drawable);
        if (!clauses.All(clause => Width(clause) <= width))
        {
            return byWord;
        }

        var byClause = FillLines(clauses, width);
        return byClause.Count <= byWord.Count ? byClause : byWord;
    }

    /// <summary>Draws one line whose top is at <paramref name="y"/>.</summary>
    public void Draw(SKCanvas canvas, string text, float x, float y, SKTextAlign align = SKTextAlign.Left)
    {
        using var font = ChartFont.Sized(Size, Bold);
        using var paint = new SKPaint { Color = Color, IsAntialias = true };
        canvas.DrawText(text, x, y + Size, align, font, paint);
    }

    private List<string> FillLines(string[] pieces, float width)
    {
        List<string> lines = [];
        foreach (var piece in pieces.Where(piece => piece.Length > 0))
        {
            if (lines.Count > 0 && Width($"{lines[^1]} {piece}") <= width)
            {
                lines[^1] += $" {piece}";
            }
            else
            {
                lines.Add(Fit(piece, width));
            }
        }

        return lines;
    }

    [GeneratedRegex(@" +(?!(?:[mµn]s|MB)\b)")]
    private static partial Regex WordBreak();

    [GeneratedRegex("(?<=[:;,.]) +")]
    private static partial Regex ClauseBreak();
}
