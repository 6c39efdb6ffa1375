using System.Text;

namespace FlyDiag.Measuring.Lsp;

/// <summary>A file's URI, and the other spellings under which a server may hand it back.</summary>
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

    /// <summary>Ignores case, percent escapes, the number of leading slashes, "localhost" and resolved links.</summary>
    public bool IsSpelledBy(string uri) =>
        uri == Text || spellings.Contains(Normalize(uri), StringComparer.OrdinalIgnoreCase);

    /// <summary>The rest of a path after a folder that a server has named; null if it lies elsewhere.</summary>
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
