using System.Globalization;
using System.Xml.Linq;
using SkiaSharp;

namespace FlyDiag.Reporting.Drawing;

/// <summary>
/// Converts a drawing to SVG. Skia's output is adjusted so that it scales with its page, and keeps its layout in a
/// browser that lacks the chart font.
/// </summary>
internal static class PortableSvg
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static string Of(SKPicture drawing, int width, int height, string title)
    {
        using var stream = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(SKRect.Create(width, height), stream))
        {
            canvas.DrawPicture(drawing);
        }

        stream.Position = 0;
        var root = XElement.Load(stream);
        root.SetAttributeValue("viewBox", $"0 0 {width} {height}");
        root.SetAttributeValue("font-family", "Inter, 'Segoe UI', 'Helvetica Neue', Arial, sans-serif");
        root.SetAttributeValue("text-rendering", "geometricPrecision");
        root.AddFirst(
            new XElement(Svg + "title", ChartFont.Drawable(title)),
            new XElement(
                Svg + "rect",
                new XAttribute("width", width),
                new XAttribute("height", height),
                new XAttribute("fill", "white")
            )
        );
        foreach (var text in root.Descendants(Svg + "text").ToList())
        {
            PlaceAsWhole(text);
        }

        RenumberClips(root);
        return root.ToString().ReplaceLineEndings("\n") + "\n";
    }

    // Skia numbers clip paths across the whole process. Without renumbering, the same chart would get a different file
    // each time it is drawn.
    private static void RenumberClips(XElement root)
    {
        var references = root.Descendants().Attributes("clip-path").ToLookup(attribute => attribute.Value);
        foreach (var (number, id) in root.Descendants(Svg + "clipPath").Attributes("id").Index())
        {
            foreach (var reference in references[$"url(#{id.Value})"])
            {
                reference.Value = $"url(#clip{number})";
            }

            id.Value = $"clip{number}";
        }
    }

    // Skia positions every glyph by Inter's widths, which looks ragged in any other font. Giving only the start and the
    // length of the text works in every font.
    private static void PlaceAsWhole(XElement text)
    {
        var bold = text.Attribute("font-weight") is not null;
        text.Value = text.Value.Trim();
        text.SetAttributeValue("x", ((string?)text.Attribute("x"))?.Split(',')[0]);
        text.SetAttributeValue("y", ((string?)text.Attribute("y"))?.Split(',')[0]);
        text.SetAttributeValue("font-family", null);
        text.SetAttributeValue("font-weight", bold ? "600" : null);
        using var font = ChartFont.Sized((float)text.Attribute("font-size")!, bold);
        text.SetAttributeValue(
            "textLength",
            font.MeasureText(text.Value).ToString("0.#", CultureInfo.InvariantCulture)
        );
        text.SetAttributeValue("lengthAdjust", "spacingAndGlyphs");
    }
}
