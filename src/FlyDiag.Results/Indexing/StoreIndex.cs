using FlyDiag.Input;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Indexing;

/// <summary>
/// Every stored commit in order, and every change, from the heads of the files alone. What loads results asks here for
/// a stretch of commits, so that its cost does not grow with the history.
/// </summary>
internal sealed class StoreIndex
{
    /// <summary>Of the runs and checks of one stretch: about half a second of reading.</summary>
    private const long StretchBytes = 8 * Limits.Megabyte;
    private const int FewestCommits = 30;

    private readonly Dictionary<string, int> places;

    public StoreIndex(RunStore store)
    {
        Store = store;
        var checks = Task.Run(new CheckpointStore(store).LoadHeads);
        OtherBranches = OtherBranchesFile.Read(store);
        Heads = [.. store.LoadHeads().Where(run => !OtherBranches.Contains(run.Commit.Id))];
        Checks = checks.GetAwaiter().GetResult();
        Runs = Heads.ToLookup(run => run.Commit.Id);
        Checkpoints = Checks.Checkpoints.ToLookup(one => one.Commit.Id);
        Commits = [.. RunHistory.From(Heads).Commits.Reverse().DistinctBy(commit => commit.Id).Reverse()];
        places = Commits.Index().ToDictionary(entry => entry.Item.Id, entry => entry.Index);
        Newest = [.. Enumerable.Reverse(Stretches(Commits.Reverse()).FirstOrDefault() ?? [])];
    }

    public RunStore Store { get; }

    /// <summary>These commits have runs, but are no part of this history.</summary>
    public IReadOnlySet<string> OtherBranches { get; }

    /// <summary>The runs without their results, oldest first.</summary>
    public IReadOnlyList<Run> Heads { get; }

    public StoredChecks Checks { get; }

    /// <summary>Heads, by commit.</summary>
    public ILookup<string, Run> Runs { get; }

    /// <inheritdoc cref="Runs"/>
    public ILookup<string, Checkpoint> Checkpoints { get; }

    /// <summary>In ancestry order, oldest first. All runs without git are one.</summary>
    public IReadOnlyList<CommitInfo> Commits { get; }

    /// <summary>The stretch that ends with the newest commit.</summary>
    public IReadOnlyList<CommitInfo> Newest { get; }

    /// <summary>Those that hold the rest, cut from the oldest commit on, so that a new commit moves none.</summary>
    public List<List<CommitInfo>> Older() =>
        [.. Stretches(Commits).TakeWhile(stretch => places[stretch[0].Id] < Commits.Count - Newest.Count)];

    /// <summary>Null for a commit that has no run.</summary>
    public int? PlaceOf(string? commit) => places.TryGetValue(commit ?? "", out var place) ? place : null;

    public IReadOnlyList<Run> Summaries(IEnumerable<CommitInfo> commits) =>
        Store.LoadSummaries(commits.Select(commit => commit.Id));

    private IEnumerable<List<CommitInfo>> Stretches(IEnumerable<CommitInfo> commits)
    {
        var (stretch, bytes) = (new List<CommitInfo>(), 0L);
        foreach (var commit in commits)
        {
            if (stretch.Count >= FewestCommits && bytes >= StretchBytes)
            {
                yield return stretch;
                (stretch, bytes) = ([], 0);
            }

            stretch.Add(commit);
            bytes +=
                Runs[commit.Id].Sum(run => run.HeadOf?.Length ?? 0)
                + Checkpoints[commit.Id].Sum(one => one.HeadOf?.Length ?? 0);
        }

        if (stretch.Count > 0)
        {
            yield return stretch;
        }
    }
}
