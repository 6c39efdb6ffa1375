using System.Text;

namespace FlyDiag.Reporting.Drawing;

/// <summary>Reads the files that the project file embeds in this assembly.</summary>
internal static class EmbeddedFiles
{
    public static byte[] Bytes(string name)
    {
        using var resource = typeof(EmbeddedFiles).Assembly.GetManifestResourceStream(name)
            ?? throw new InvalidOperationException($"{name} is missing from this build");
        var bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);
        return bytes;
    }

    public static string Text(string name) => Encoding.UTF8.GetString(Bytes(name));
}
