using System.Globalization;
using System.Text.Json;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Workflows.Releases;

/// <summary>The restrictions that the user's npm puts on an install.</summary>
/// <param name="BlocksScripts">
/// Whether npm skips any install script that the user has not allowed. It then still exits with 0.
/// </param>
/// <param name="Cutoff">The latest publication date that the user accepts, or null if there is no limit.</param>
internal sealed record NpmSettings(bool BlocksScripts, DateTimeOffset? Cutoff)
{
    private const int FirstToBlockScripts = 12;

    /// <param name="config">The output of <c>npm config list --json</c>.</param>
    public static NpmSettings From(JsonElement config)
    {
        var major = config.At("npm-version").Text()?.Split('.')[0];
        var age = config.At("min-release-age");
        return new NpmSettings(
            int.TryParse(major, CultureInfo.InvariantCulture, out var number) && number >= FirstToBlockScripts,
            DateOf(config.At("before"))
                ?? (age.ValueKind == JsonValueKind.Number ? DateTimeOffset.UtcNow.AddDays(-age.GetDouble()) : null)
        );
    }

    public static DateTimeOffset? DateOf(JsonElement value) =>
        DateTimeOffset.TryParse(value.Text(), CultureInfo.InvariantCulture, out var date) ? date : null;
}
