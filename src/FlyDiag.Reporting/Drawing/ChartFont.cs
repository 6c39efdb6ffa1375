using System.Reflection;
using System.Text;
using ScottPlot;
using SkiaSharp;

namespace FlyDiag.Reporting.Drawing;

/// <summary>
/// Supplies the charts' font, Inter, which is embedded in this assembly. On a machine without fonts, ScottPlot would
/// otherwise draw no text and report no error.
/// </summary>
internal sealed class ChartFont : IFontResolver
{
    /// <summary>
    /// The font's name. It is not "Inter", because ScottPlot caches typefaces by name, and the system may have a font
    /// of that name.
    /// </summary>
    public const string Name = "FlyDiag Inter";

    private static readonly Assembly Package = Assembly.Load(EmbeddedFiles.Bytes("inter.dll"));
    private static readonly SKTypeface Regular = Read("/Assets/Inter-Regular.ttf");
    private static readonly SKTypeface Bold = Read("/Assets/Inter-SemiBold.ttf");

    static ChartFont()
    {
        Fonts.FontResolvers.Insert(0, new ChartFont());
        Fonts.Default = Name;
    }

    /// <summary>
    /// Creates a plot. A label takes the default font when it is created, so plots are created here, after the static
    /// constructor has set that font.
    /// </summary>
    public static Plot NewPlot() => new();

    public static SKFont Sized(float size, bool bold = false) =>
        new(bold ? Bold : Regular, size)
        {
            Subpixel = true,
            LinearMetrics = true,
            Hinting = SKFontHinting.None,
        };

    /// <summary>
    /// Returns the text on one line, with a visible box in place of each character that the font lacks.
    /// </summary>
    public static string Drawable(string text) => string.Concat(text.EnumerateRunes().Select(DrawableRune));

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        CreateTypeface(fontName, weight == FontWeight.Bold, italic: false);

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic)
    {
        if (fontName != Name)
        {
            return null;
        }

        return bold ? Bold : Regular;
    }

    private static string DrawableRune(Rune rune)
    {
        if (Rune.IsControl(rune) || Rune.IsWhiteSpace(rune))
        {
            return " ";
        }

        return Regular.ContainsGlyph(rune.Value) ? rune.ToString() : "□";
    }

    // The package holds one archive. It starts with an index: the index's length, a version, the number of files, and
    // the path, offset and size of each file. The contents of the files follow.
    private static SKTypeface Read(string path)
    {
        using var archive = new BinaryReader(Package.GetManifestResourceStream("!AvaloniaResources")!);
        var contentsStart = sizeof(int) + archive.ReadInt32();
        archive.ReadInt32();
        for (var filesLeft = archive.ReadInt32(); filesLeft > 0; filesLeft--)
        {
            var (name, offset, size) = (archive.ReadString(), archive.ReadInt32(), archive.ReadInt32());
            if (name == path)
            {
                archive.BaseStream.Position = contentsStart + offset;
                using var data = SKData.CreateCopy(archive.ReadBytes(size));
                return SKTypeface.FromData(data)
                    ?? throw new InvalidOperationException($"the chart font {path} cannot be read");
            }
        }

        throw new InvalidOperationException($"the font package has no {path}");
    }
}
