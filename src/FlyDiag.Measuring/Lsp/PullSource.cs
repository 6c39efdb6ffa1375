using System.Text.Json;

namespace FlyDiag.Measuring.Lsp;

/// <summary>One source of pulled diagnostics.</summary>
/// <param name="Identifier">What to ask it by, if anything.</param>
/// <param name="Selector">Its <c>documentSelector</c>; without one it is for every document.</param>
internal sealed record PullSource(string? Identifier, JsonElement Selector)
{
    /// <summary>A change to one document can change another's diagnostics.</summary>
    public bool HasInterFileDependencies { get; init; }

    public static PullSource Of(JsonElement options) =>
        new(options.At("identifier").Text(), options.At("documentSelector"))
        {
            HasInterFileDependencies = options.At("interFileDependencies").IsPresent(),
        };

    public bool IsFor(string language, string path) =>
        Selector.ValueKind != JsonValueKind.Array || Selector.Items().Any(filter => Matches(filter, language, path));

    private static bool Matches(JsonElement filter, string language, string path) =>
        filter.Text() is { } id
            ? id == language
            : !filter.At("notebook").IsPresent()
                && (filter.At("language").Text() is not { } wanted || wanted == "*" || wanted == language)
                && filter.At("scheme").Text() is null or "*" or "file"
                && (!filter.At("pattern").IsPresent() || GlobPattern.Matches(filter.At("pattern"), path));
}
