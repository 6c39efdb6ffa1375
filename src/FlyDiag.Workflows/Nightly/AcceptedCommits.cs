using FlyDiag.Input;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Nightly;

/// <summary>What is left of a range without its accepted commits.</summary>
internal sealed record Excused(IReadOnlyList<CommitRange> Parts, string LastAccepted);

/// <summary>The commits whose slowdown the configuration excuses.</summary>
internal sealed class AcceptedCommits(
    IRevisionHistory history,
    IReadOnlyList<string> names,
    string configPath,
    IProgressListener progress,
    CancellationToken cancellation
)
{
    private List<CommitInfo>? accepted;

    public async Task<List<string>> IdsAsync() =>
        (accepted ??= await ResolveAcceptedAsync()).ConvertAll(commit => commit.Id);

    /// <summary>Null if the range holds none.</summary>
    public async Task<Excused?> AroundAsync(string before, string after)
    {
        accepted ??= await ResolveAcceptedAsync();
        try
        {
            List<CommitRange> parts = [];
            var start = before;
            foreach (var commit in await AcceptedStepsAsync(before, after))
            {
                parts.Add(new CommitRange(start, commit.Parents[0]));
                start = commit.Id;
            }

            return parts.Count == 0
                ? null
                : new Excused([.. parts.Append(new(start, after)).Where(part => part.Before != part.After)], start);
        }
        catch (InputException failure)
        {
            progress.Warn($"the accepted commits cannot be placed: {failure.Message}");
            return null;
        }
    }

    /// <summary>The first parents that are accepted or merge an accepted commit, oldest first.</summary>
    private async Task<List<CommitInfo>> AcceptedStepsAsync(string before, string after)
    {
        var line = accepted!.Count == 0 ? [] : await history.FirstParentsAsync($"{before}..{after}", cancellation);
        SortedDictionary<int, CommitInfo> steps = [];
        foreach (var commit in accepted)
        {
            if (await Holds(before, commit) || !await Holds(after, commit))
            {
                continue;
            }

            var (low, high) = (0, line.Count - 1);
            while (low < high)
            {
                var middle = (low + high) / 2;
                (low, high) = await Holds(line[middle], commit) ? (low, middle) : (middle + 1, high);
            }

            steps[low] = await history.CommitAsync(line[low], cancellation);
        }

        return [.. steps.Values.Where(step => step.Parents.Count > 0)];

        Task<bool> Holds(string descendant, CommitInfo commit) =>
            history.IsAncestorAsync(commit.Id, descendant, cancellation);
    }

    private async Task<List<CommitInfo>> ResolveAcceptedAsync()
    {
        List<CommitInfo> commits = [];
        foreach (var name in names)
        {
            try
            {
                commits.Add(await history.CommitAsync(name, cancellation));
            }
            catch (InputException)
            {
                progress.Warn($"{configPath} accepts '{name}', which is not a commit of this clone");
            }
        }

        return commits;
    }
}
