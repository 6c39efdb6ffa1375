using System.Text.Json;
using System.Text.RegularExpressions;

namespace FlyDiag.Measuring.Lsp;

/// <summary>Matches LSP's glob patterns. They may contain braces, which .NET's matchers do not support.</summary>
internal static partial class GlobPattern
{
    /// <param name="pattern">Either a glob, or a relative pattern, which is a glob with its base folder.</param>
    public static bool Matches(JsonElement pattern, string path)
    {
        path = path.Replace('\\', '/');
        if (pattern.Text() is { } glob)
        {
            return Matches(glob, path);
        }

        var folder = pattern.At("baseUri").Text() ?? pattern.At("baseUri", "uri").Text();
        return folder is not null
            && pattern.At("pattern").Text() is { } relative
            && DocumentUri.PathWithin(folder, path) is { } rest
            && Matches(relative, rest);
    }

    private static bool Matches(string glob, string path)
    {
        var pattern = Part()
            .Replace(glob, part => part.Value switch
                {
                    "**/" => "(.*/)?",
                    "**" => ".*",
                    "*" => "[^/]*",
                    "?" => "[^/]",
                    "{" => "(",
                    "}" => ")",
                    "," when glob.Contains('{', StringComparison.Ordinal) => "|",
                    ['[', '!', .. var rest] => $"[^{rest}",
                    ['[', _, ..] range => range,
                    var literal => Regex.Escape(literal),
                });
        try
        {
            return Regex.IsMatch(path, $"^{pattern}$", RegexOptions.NonBacktracking);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            // A broken glob matches everything. The server then gets too many messages, which it can ignore or refuse.
            return true;
        }
    }

    [GeneratedRegex(@"\*\*/?|\[[^\]]+\]|.")]
    private static partial Regex Part();
}
