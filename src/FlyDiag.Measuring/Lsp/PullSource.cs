using System.Text.Json;
using System.Text.RegularExpressions;

namespace FlyDiag.Measuring.Lsp;

/// <summary>One source of pulled diagnostics.</summary>
/// <param name="Identifier">What to ask it by, if anything.</param>
/// <param name="Selector">Its <c>documentSelector</c>; without one it is for every document.</param>
internal sealed partial record PullSource(string? Identifier, JsonElement Selector)
{
    public static PullSource Of(JsonElement options) =>
        new(options.At("identifier").Text(), options.At("documentSelector"));

    public bool IsFor(string language, string path) =>
        Selector.ValueKind != JsonValueKind.Array
        || Selector.Items().Any(filter => Matches(filter, language, path.Replace('\\', '/')));

    private static bool Matches(JsonElement filter, string language, string path)
    {
        if (filter.Text() is { } id)
        {
            return id == language;
        }

        var relative = filter.At("pattern", "pattern").Text();
        var pattern = filter.At("pattern").Text() ?? (relative is null ? null : $"**/{relative}");
        return !filter.At("notebook").IsPresent()
            && (filter.At("language").Text() is not { } wanted || wanted == "*" || wanted == language)
            && filter.At("scheme").Text() is null or "*" or "file"
            && (pattern is null || IsMatch(pattern, path));
    }

    /// <summary>The protocol's globs have braces, which .NET's matchers lack.</summary>
    private static bool IsMatch(string glob, string path)
    {
        var pattern = GlobPart()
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
            // A source with a broken glob is asked, and can still refuse.
            return true;
        }
    }

    [GeneratedRegex(@"\*\*/?|\[[^\]]+\]|.")]
    private static partial Regex GlobPart();
}
