using FlyDiag.Input;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Indexing;

/// <summary>
/// Lists every stored commit in order, and every change, after reading only the head (the start) of each file. It
/// divides the history into stretches of consecutive commits. Code that needs results loads one stretch at a time, so
/// that its cost does not grow with the history.
/// </summary>
internal sealed class StoreIndex
{
    /// <summary>
    /// A stretch ends once its runs and checkpoints have this size, which takes about half a second to read, and it has
    /// enough commits.
    /// </summary>
    private const long MinStretchBytes = 8 * Limits.Megabyte;
    private const int MinStretchCommits = 30;

    private readonly Dictionary<string, int> positions;

    public StoreIndex(RunStore store)
    {
        Store = store;
        var checks = Task.Run(new CheckpointStore(store).LoadHeads);
        OtherBranches = OtherBranchesFile.Read(store);
        Heads = [.. store.LoadHeads().Where(run => !OtherBranches.Contains(run.Commit.Id))];
        Checks = checks.GetAwaiter().GetResult();
        Runs = Heads.ToLookup(run => run.Commit.Id);
        Checkpoints = Checks.Checkpoints.ToLookup(checkpoint => checkpoint.Commit.Id);
        Commits = [.. RunHistory.From(Heads).Commits.Reverse().DistinctBy(commit => commit.Id).Reverse()];
        positions = Commits.Index().ToDictionary(entry => entry.Item.Id, entry => entry.Index);
        Newest = [.. Enumerable.Reverse(Stretches(Commits.Reverse()).FirstOrDefault() ?? [])];
    }

    public RunStore Store { get; }

    /// <summary>The commits that have runs, but are not part of this history.</summary>
    public IReadOnlySet<string> OtherBranches { get; }

    /// <summary>The runs without their results, oldest first.</summary>
    public IReadOnlyList<Run> Heads { get; }

    public StoredChecks Checks { get; }

    /// <summary>The runs without their results, by commit id.</summary>
    public ILookup<string, Run> Runs { get; }

    /// <summary>The heads of the checkpoints, by commit id.</summary>
    public ILookup<string, Checkpoint> Checkpoints { get; }

    /// <summary>The commits in ancestry order, oldest first. All runs without git count as one commit.</summary>
    public IReadOnlyList<CommitInfo> Commits { get; }

    /// <summary>The stretch that ends with the newest commit.</summary>
    public IReadOnlyList<CommitInfo> Newest { get; }

    /// <summary>
    /// Returns the stretches that cover the commits before <c>Newest</c>; the last may overlap it. They are cut from
    /// the oldest commit on, so that a new commit does not move their boundaries.
    /// </summary>
    public List<List<CommitInfo>> OlderStretches() =>
        [.. Stretches(Commits).TakeWhile(stretch => positions[stretch[0].Id] < Commits.Count - Newest.Count)];

    /// <summary>Returns the commit's index in <c>Commits</c>, or null if the commit has no run.</summary>
    public int? PositionOf(string? commit) => positions.TryGetValue(commit ?? "", out var position) ? position : null;

    public IReadOnlyList<Run> Summaries(IEnumerable<CommitInfo> commits) =>
        Store.LoadSummaries(commits.Select(commit => commit.Id));

    private IEnumerable<List<CommitInfo>> Stretches(IEnumerable<CommitInfo> commits)
    {
        var (stretch, bytes) = (new List<CommitInfo>(), 0L);
        foreach (var commit in commits)
        {
            if (stretch.Count >= MinStretchCommits && bytes >= MinStretchBytes)
            {
                yield return stretch;
                (stretch, bytes) = ([], 0);
            }

            stretch.Add(commit);
            bytes +=
                Runs[commit.Id].Sum(run => run.PartlyReadFile?.Length ?? 0)
                + Checkpoints[commit.Id].Sum(checkpoint => checkpoint.PartlyReadFile?.Length ?? 0);
        }

        if (stretch.Count > 0)
        {
            yield return stretch;
        }
    }
}
