using FlyDiag.Input;
using FlyDiag.Workflows.Comparing;

namespace FlyDiag.Workflows.Blame;

/// <summary>The commits whose slowdown the configuration excuses.</summary>
internal sealed class AcceptedCommits(CommitComparer comparer, IReadOnlyList<string> ids)
{
    public IReadOnlyList<string> Ids => ids;

    /// <summary>
    /// Resolves the names in the configuration to commits, and warns of each name that is not a commit.
    /// </summary>
    public static async Task<AcceptedCommits> ResolveAsync(
        CommitComparer comparer,
        IEnumerable<string> names,
        string configPath
    )
    {
        List<string> ids = [];
        foreach (var name in names)
        {
            try
            {
                ids.Add((await comparer.CommitAsync(name)).Id);
            }
            catch (InputException)
            {
                comparer.Progress.Warn($"{configPath} accepts '{name}', which is not a commit of this clone");
            }
        }

        return new AcceptedCommits(comparer, ids);
    }

    /// <summary>
    /// Returns the commits on the first-parent line of a range that are accepted or that merge an accepted commit,
    /// oldest first.
    /// </summary>
    public async Task<List<string>> BetweenAsync(string before, string after)
    {
        SortedDictionary<int, string> steps = [];
        try
        {
            foreach (var id in ids)
            {
                if (await DescendsFromAsync(before, id) || !await DescendsFromAsync(after, id))
                {
                    continue;
                }

                // A binary search finds the first commit of the line that contains the accepted one.
                var line = await comparer.History.FirstParentsAsync($"{before}..{after}", comparer.Cancellation);
                var (low, high) = (0, line.Count - 1);
                while (low < high)
                {
                    var middle = (low + high) / 2;
                    (low, high) = await DescendsFromAsync(line[middle], id) ? (low, middle) : (middle + 1, high);
                }

                steps[low] = line[low];
            }
        }
        catch (InputException failure)
        {
            comparer.Progress.Warn($"the accepted commits cannot be placed: {failure.Message}");
        }

        return [.. steps.Values];
    }

    private Task<bool> DescendsFromAsync(string descendant, string commit) =>
        comparer.History.IsAncestorAsync(commit, descendant, comparer.Cancellation);
}
