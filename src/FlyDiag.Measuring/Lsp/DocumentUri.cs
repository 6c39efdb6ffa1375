using System.Text;

namespace FlyDiag.Measuring.Lsp;

/// <summary>A file's URI, and the other spellings of it that a server may send back.</summary>
internal sealed class DocumentUri(string path)
{
    private readonly string[] spellings = [Normalize(Of(path)), Normalize(Of(WithoutLinks(path)))];

    public string Text { get; } = Of(path);

    public static string Of(string path)
    {
        var segments = path.Replace(Path.DirectorySeparatorChar, '/').Split('/');
        var escaped = string.Join(
            '/',
            segments.Select((segment, index) => index == 0 ? segment : Uri.EscapeDataString(segment))
        );
        return escaped.StartsWith("//", StringComparison.Ordinal)
            ? $"file:{escaped}"
            : $"file:///{escaped.TrimStart('/')}";
    }

    /// <summary>
    /// Returns whether a URI names this file. Differences in case, percent escapes, the number of leading slashes,
    /// "localhost" and resolved links are ignored.
    /// </summary>
    public bool IsSpelledBy(string uri) =>
        uri == Text || spellings.Contains(Normalize(uri), StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Returns a path relative to a folder that a server has named, or null if the path is outside that folder.
    /// </summary>
    public static string? PathWithin(string folderUri, string path)
    {
        var folder = $"{Normalize(folderUri).TrimEnd('/')}/".TrimStart('/');
        return new DocumentUri(path)
            .spellings.FirstOrDefault(spelling => spelling.StartsWith(folder, StringComparison.OrdinalIgnoreCase))
            ?[folder.Length..];
    }

    private static string Normalize(string uri)
    {
        var path = Uri.UnescapeDataString(uri)
            .Replace('\\', '/')
            .Replace("file://localhost/", "file:///", StringComparison.OrdinalIgnoreCase);
        return (path.StartsWith("file:", StringComparison.OrdinalIgnoreCase) ? path["file:".Length..] : path)
            .TrimStart('/')
            .Normalize(NormalizationForm.FormC);
    }

    private static string WithoutLinks(string path)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        var entry = new FileInfo(Path.Combine(WithoutLinks(parent), Path.GetFileName(path)));
        return entry.LinkTarget is null ? entry.FullName : entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }
}
