using System.Text.Json;

namespace FlyDiag.Measuring.Lsp;

/// <summary>One provider of pulled diagnostics. A server may register several.</summary>
/// <param name="Identifier">The identifier to send with a pull, or null if the source has none.</param>
/// <param name="Selector">The source's <c>documentSelector</c>. A source without one applies to every document.</param>
internal sealed record PullSource(string? Identifier, JsonElement Selector)
{
    /// <summary>Whether a change to one document can change the diagnostics of another.</summary>
    public bool HasInterFileDependencies { get; init; }

    public static PullSource Of(JsonElement options) =>
        new(options.At("identifier").Text(), options.At("documentSelector"))
        {
            HasInterFileDependencies = options.At("interFileDependencies").IsPresent(),
        };

    public bool IsFor(string language, string path) =>
        Selector.ValueKind != JsonValueKind.Array || Selector.Items().Any(filter => Matches(filter, language, path));

    private static bool Matches(JsonElement filter, string language, string path)
    {
        if (filter.Text() is { } languageId)
        {
            return languageId == language;
        }

        return !filter.At("notebook").IsPresent()
            && (filter.At("language").Text() is not { } wanted || wanted == "*" || wanted == language)
            && filter.At("scheme").Text() is null or "*" or "file"
            && (!filter.At("pattern").IsPresent() || GlobPattern.Matches(filter.At("pattern"), path));
    }
}
