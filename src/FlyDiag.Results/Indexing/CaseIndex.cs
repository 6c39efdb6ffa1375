using System.Text.Json;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Indexing;

/// <summary>Finds the runs or checkpoints that mention a case, without loading a long history in full.</summary>
/// <param name="heads">
/// The runs or checkpoints, in the order in which they are to be returned. Only the start of each needs to be loaded.
/// </param>
/// <param name="fileOf">Returns an item's file, or null if the item is already loaded in full.</param>
/// <param name="whole">Loads an item in full, or returns null if its file is damaged.</param>
internal sealed class CaseIndex<T>(IEnumerable<T> heads, Func<T, FileInfo?> fileOf, Func<T, T?> whole)
    where T : class
{
    /// <summary>
    /// This many items are returned as candidates without a look at their files, because most cases are in one of them.
    /// Only a search that goes further, as for a new case, reads the case names of all the other files.
    /// </summary>
    private const int UnindexedCount = 30;

    private readonly List<(T Head, Lazy<T?> Whole)> entries =
    [
        .. heads.Select(head => (head, new Lazy<T?>(() => whole(head)))),
    ];

    /// <summary>The positions of the remaining items, by case. Items whose cases are unknown are under null.</summary>
    private ILookup<CaseId?, int>? positionsByCase;

    /// <summary>All items. Each is loaded when the enumeration reaches it.</summary>
    public IEnumerable<T> All => entries.Select(entry => entry.Whole.Value).OfType<T>();

    /// <summary>Returns all items that mention the case, and some that do not.</summary>
    public IEnumerable<T> CandidatesFor(CaseId id) =>
        PositionsOf(id).Select(position => entries[position].Whole.Value).OfType<T>();

    private IEnumerable<int> PositionsOf(CaseId id)
    {
        var all = Enumerable.Range(0, entries.Count);
        foreach (var position in all.Take(UnindexedCount))
        {
            yield return position;
        }

        positionsByCase ??= all.Skip(UnindexedCount)
            .SelectMany(
                position => CasesIn(fileOf(entries[position].Head)) ?? [null],
                (position, caseId) => (position, caseId)
            )
            .ToLookup(entry => entry.caseId, entry => entry.position);
        foreach (var position in positionsByCase[id].Union(positionsByCase[null]).Order())
        {
            yield return position;
        }
    }

    /// <summary>
    /// Returns the cases that a file mentions, or null if there is no file or it cannot be read. The item is then a
    /// candidate for every case, and loading it reports any damage.
    /// </summary>
    private static List<CaseId?>? CasesIn(FileInfo? file)
    {
        try
        {
            using var json = file?.OpenRead();
            var lists = json is null ? null : JsonSerializer.Deserialize<CaseLists>(json, ResultJson.Options);
            return lists?.Results ?? lists?.Baselines;
        }
        catch (Exception failure) when (failure is JsonException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>The lists that name cases: a run's results, or a checkpoint's baselines.</summary>
    private sealed record CaseLists(List<CaseId?>? Results, List<CaseId?>? Baselines);
}
