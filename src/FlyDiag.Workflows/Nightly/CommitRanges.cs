using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Comparing;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Nightly;

/// <summary>The user's commits up to tonight's.</summary>
internal sealed class CommitRanges(
    UserProject project,
    RevisionComparer comparer,
    Workload workload,
    CommitInfo tonight,
    CancellationToken cancellation
) : ICommitRanges
{
    private List<CommitInfo>? accepted;

    public Task<Comparison> CompareAsync(string before, string after, IEnumerable<CaseId> cases) =>
        CompareAsync(before, after, cases, comparer);

    public async Task<Comparison> CompareAsync(
        string before,
        string after,
        IEnumerable<CaseId> cases,
        RevisionComparer chosen
    ) =>
        await chosen.CompareAsync(
            await project.Commits.CommitAsync(before, cancellation),
            await HeadAsync(after),
            workload.Only(cases),
            cancellation
        );

    /// <summary>Tonight's commit comes with its uncommitted changes.</summary>
    public async Task<CommitInfo> HeadAsync(string id) =>
        id == tonight.Id ? tonight : await project.Commits.CommitAsync(id, cancellation);

    public async Task<IReadOnlyList<(string Before, string After)>?> AroundAcceptedAsync(string before)
    {
        accepted ??= await ResolveAcceptedAsync();
        try
        {
            List<(string Before, string After)> parts = [];
            var start = before;
            foreach (var commit in await AcceptedStepsAsync(before))
            {
                parts.Add((start, commit.Parents[0]));
                start = commit.Id;
            }

            return parts.Count == 0
                ? null
                : [.. parts.Append((Before: start, After: tonight.Id)).Where(part => part.Before != part.After)];
        }
        catch (InputException failure)
        {
            project.Progress.Warn($"the accepted commits cannot be placed: {failure.Message}");
            return null;
        }
    }

    /// <summary>The first parents that are accepted or merge an accepted commit, oldest first.</summary>
    private async Task<List<CommitInfo>> AcceptedStepsAsync(string before)
    {
        var line =
            accepted!.Count == 0
                ? []
                : await project.Commits.FirstParentsAsync($"{before}..{tonight.Id}", cancellation);
        SortedDictionary<int, CommitInfo> steps = [];
        foreach (var commit in accepted)
        {
            if (await Holds(before, commit) || !await Holds(tonight.Id, commit))
            {
                continue;
            }

            var (low, high) = (0, line.Count - 1);
            while (low < high)
            {
                var middle = (low + high) / 2;
                (low, high) = await Holds(line[middle], commit) ? (low, middle) : (middle + 1, high);
            }

            steps[low] = await project.Commits.CommitAsync(line[low], cancellation);
        }

        return [.. steps.Values.Where(step => step.Parents.Count > 0)];

        Task<bool> Holds(string descendant, CommitInfo commit) =>
            project.Commits.IsAncestorAsync(commit.Id, descendant, cancellation);
    }

    private async Task<List<CommitInfo>> ResolveAcceptedAsync()
    {
        List<CommitInfo> commits = [];
        foreach (var name in project.Config.Accepted)
        {
            try
            {
                commits.Add(await project.Commits.CommitAsync(name, cancellation));
            }
            catch (InputException)
            {
                project.Progress.Warn($"{project.Config.Path} accepts '{name}', which is not a commit of this clone");
            }
        }

        return commits;
    }
}
