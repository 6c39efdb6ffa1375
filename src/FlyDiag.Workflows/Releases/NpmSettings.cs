using System.Globalization;
using System.Text.Json;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Workflows.Releases;

/// <summary>What the user's npm allows.</summary>
/// <param name="BlocksScripts">It skips an install script that nobody has allowed, and still exits with 0.</param>
/// <param name="Cutoff">The user wants nothing that was published later.</param>
internal sealed record NpmSettings(bool BlocksScripts, DateTimeOffset? Cutoff)
{
    private const int FirstToBlockScripts = 12;

    /// <param name="config">As <c>npm config list --json</c> prints it.</param>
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
