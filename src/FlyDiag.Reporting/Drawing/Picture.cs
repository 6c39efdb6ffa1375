using FlyDiag.Results.Storage;
using SkiaSharp;

namespace FlyDiag.Reporting.Drawing;

/// <summary>A finished chart, as both SVG and PNG.</summary>
internal sealed record Picture(string Title, int Width, int Height, string Svg, byte[] Png)
{
    /// <summary>A PNG is enlarged by this factor, which keeps its text sharp on a high-density screen.</summary>
    private const float PngScale = 1.5f;

    public static Picture Of(SKPicture drawing, int width, int height, string title) =>
        new(title, width, height, PortableSvg.Of(drawing, width, height, title), EncodePng(drawing, width, height));

    public static string[] FileNames(string name) => [$"{name}.svg", $"{name}.png"];

    public void Save(string directory, string name)
    {
        AtomicFile.Write(Path.Combine(directory, $"{name}.svg"), Svg);
        AtomicFile.Write(Path.Combine(directory, $"{name}.png"), Png);
    }

    private static byte[] EncodePng(SKPicture drawing, int width, int height)
    {
        using var surface = SKSurface.Create(
            new SKImageInfo((int)(width * PngScale), (int)(height * PngScale), SKColorType.Rgba8888, SKAlphaType.Opaque)
        );
        surface.Canvas.Clear(SKColors.White);
        surface.Canvas.Scale(PngScale);
        surface.Canvas.DrawPicture(drawing);
        using var pixels = surface.PeekPixels();

        // Trying every row filter, the default, is slower and gains nothing on flat colours.
        using var png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, zLibLevel: 4));
        return png!.ToArray();
    }
}
