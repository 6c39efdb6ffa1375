using System.Text.Json;
using FlyDiag.Input;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Workflows.Nightly;

/// <summary>What a paired comparison made of one suspicion.</summary>
internal sealed record Ruling(
    string Machine,
    string Subject,
    string Case,
    string Fingerprint,
    string Before,
    string After,
    ComparisonResult Result
);

/// <summary>
/// The rulings of earlier nights. Each night writes a file of its own, so shards merge by copying, as runs do.
/// </summary>
internal sealed class RulingLog(RunStore store, Action<string> warn)
{
    private readonly string folder = Path.Combine(store.Root, "rulings");

    public List<Ruling> Load() =>
        Directory.Exists(folder)
            ? [.. Directory.GetFiles(folder, "*.json").Order(StringComparer.Ordinal).SelectMany(Read)]
            : [];

    public void Add(IReadOnlyList<Ruling> rulings)
    {
        if (rulings.Count > 0)
        {
            Directory.CreateDirectory(folder);
            AtomicFile.Write(
                Path.Combine(folder, $"{Run.NewId(DateTimeOffset.UtcNow)}.json"),
                JsonSerializer.Serialize(rulings, ResultJson.Options)
            );
        }
    }

    private IEnumerable<Ruling> Read(string path)
    {
        try
        {
            var rulings = JsonSerializer.Deserialize<Ruling?[]>(
                TextFile.Read(path, Limits.DataFileBytes),
                ResultJson.Options
            ) ?? [];
            return rulings
                .OfType<Ruling>()
                .Where(ruling => ruling is { Before: not null, After: not null, Result: not null });
        }
        catch (Exception failure) when (failure is JsonException or InputException)
        {
            warn($"{path} is damaged and left in place; what it settled is compared again");
            return [];
        }
    }
}
