using System.Text.Json;
using System.Text.RegularExpressions;

namespace FlyDiag.Measuring.Lsp;

/// <summary>The protocol's globs. They have braces, which .NET's matchers lack.</summary>
internal static partial class GlobPattern
{
    /// <param name="pattern">A glob, or a glob with the folder that it starts from.</param>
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
                    var other => Regex.Escape(other),
                });
        try
        {
            return Regex.IsMatch(path, $"^{pattern}$", RegexOptions.NonBacktracking);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            // A server with a broken glob is told too much, which it can ignore or refuse.
            return true;
        }
    }

    [GeneratedRegex(@"\*\*/?|\[[^\]]+\]|.")]
    private static partial Regex Part();
}
