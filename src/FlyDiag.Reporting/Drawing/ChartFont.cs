using System.Reflection;
using System.Text;
using ScottPlot;
using SkiaSharp;

namespace FlyDiag.Reporting.Drawing;

/// <summary>
/// Inter, carried in this assembly. On a machine without fonts ScottPlot would otherwise draw no text and say nothing.
/// </summary>
internal sealed class ChartFont : IFontResolver
{
    /// <summary>Not "Inter": ScottPlot caches typefaces by name, and the system may have one of that name.</summary>
    public const string Name = "FlyDiag Inter";

    private static readonly Assembly Package = Assembly.Load(Embedded.Bytes("inter.dll"));
    private static readonly SKTypeface Regular = Read("/Assets/Inter-Regular.ttf");
    private static readonly SKTypeface Bold = Read("/Assets/Inter-SemiBold.ttf");

    static ChartFont()
    {
        Fonts.FontResolvers.Insert(0, new ChartFont());
        Fonts.Default = Name;
    }

    /// <summary>Plots are made here because a label takes the default font when it is created.</summary>
    public static Plot NewPlot() => new();

    public static SKFont Sized(float size, bool bold = false) =>
        new(bold ? Bold : Regular, size)
        {
            Subpixel = true,
            LinearMetrics = true,
            Hinting = SKFontHinting.None,
        };

    /// <summary>The text on one line, with a visible box for each character that the font lacks.</summary>
    public static string Drawable(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune =>
                    Rune.IsControl(rune) || Rune.IsWhiteSpace(rune) ? " "
                    : Regular.ContainsGlyph(rune.Value) ? rune.ToString()
                    : "□"
                )
        );

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        CreateTypeface(fontName, weight == FontWeight.Bold, italic: false);

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) =>
        fontName != Name ? null
        : bold ? Bold
        : Regular;

    // The package holds one archive: the index's length, a version, the count, (path, offset, size) per file, then the
    // files.
    private static SKTypeface Read(string path)
    {
        using var archive = new BinaryReader(Package.GetManifestResourceStream("!AvaloniaResources")!);
        var contents = sizeof(int) + archive.ReadInt32();
        archive.ReadInt32();
        for (var left = archive.ReadInt32(); left > 0; left--)
        {
            var (name, offset, size) = (archive.ReadString(), archive.ReadInt32(), archive.ReadInt32());
            if (name == path)
            {
                archive.BaseStream.Position = contents + offset;
                using var data = SKData.CreateCopy(archive.ReadBytes(size));
                return SKTypeface.FromData(data)
                    ?? throw new InvalidOperationException($"the chart font {path} cannot be read");
            }
        }

        throw new InvalidOperationException($"the font package has no {path}");
    }
}
