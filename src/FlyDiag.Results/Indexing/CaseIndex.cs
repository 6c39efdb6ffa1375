using System.Text.Json;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Indexing;

/// <summary>Finds the runs or checkpoints that name a case, without loading a long history.</summary>
/// <param name="heads">In the order in which they are wanted.</param>
/// <param name="fileOf">Null for one that is whole already.</param>
/// <param name="whole">Null for one that is damaged.</param>
internal sealed class CaseIndex<T>(IEnumerable<T> heads, Func<T, FileInfo?> fileOf, Func<T, T?> whole)
    where T : class
{
    /// <summary>Most cases are in one of the first. Only a new one has the names in all the others read.</summary>
    private const int TriedFirst = 30;

    private readonly List<(T Head, Lazy<T?> Whole)> entries =
    [
        .. heads.Select(head => (head, new Lazy<T?>(() => whole(head)))),
    ];

    private ILookup<CaseId?, int>? places;

    /// <summary>Each is loaded when it is reached.</summary>
    public IEnumerable<T> All => entries.Select(entry => entry.Whole.Value).OfType<T>();

    /// <summary>All that name the case, and some that do not.</summary>
    public IEnumerable<T> CandidatesFor(CaseId id) =>
        PlacesOf(id).Select(place => entries[place].Whole.Value).OfType<T>();

    private IEnumerable<int> PlacesOf(CaseId id)
    {
        var all = Enumerable.Range(0, entries.Count);
        foreach (var place in all.Take(TriedFirst))
        {
            yield return place;
        }

        places ??= all.Skip(TriedFirst)
            .SelectMany(place => CasesIn(fileOf(entries[place].Head)) ?? [null], (place, named) => (place, named))
            .ToLookup(entry => entry.named, entry => entry.place);
        foreach (var place in places[id].Union(places[null]).Order())
        {
            yield return place;
        }
    }

    /// <summary>Null where that is not known; loading it then says why.</summary>
    private static List<CaseId?>? CasesIn(FileInfo? file)
    {
        try
        {
            using var json = file?.OpenRead();
            var names = json is null ? null : JsonSerializer.Deserialize<Names>(json, ResultJson.Options);
            return names?.Results ?? names?.Baselines;
        }
        catch (Exception failure) when (failure is JsonException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private sealed record Names(List<CaseId?>? Results, List<CaseId?>? Baselines);
}
