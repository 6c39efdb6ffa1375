using FlyDiag.Results.Model;
using FlyDiag.Workflows.Inspecting;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

/// <param name="Commit">The commit to blame; null where no single one is.</param>
/// <param name="Overall">The result between the two ends that the search followed; null if there was none.</param>
/// <param name="Confirmation">The likeliest commit against its parent.</param>
internal sealed record BisectResult(
    string? Commit,
    string Reason,
    IReadOnlyList<CommitInfo> Suspects,
    ComparisonResult? Overall = null,
    ComparisonResult? Confirmation = null
)
{
    public bool EndFailed { get; init; }

    /// <summary>The one that the confirmation is from, unless that was of the two ends.</summary>
    public Comparison? LastComparison { get; init; }

    /// <summary>Its folder.</summary>
    public string? Chart { get; init; }

    public Growth? Growth { get; init; }
}

/// <summary>A good commit, and a later one's first parents after it.</summary>
internal sealed class CommitLine
{
    private readonly UserProject project;
    private readonly List<string> ids;
    private readonly CommitInfo last;

    private CommitLine(UserProject project, List<string> ids, CommitInfo last) =>
        (this.project, this.ids, this.last) = (project, ids, last);

    public int Count => ids.Count;

    /// <param name="bad">If it is dirty, the working tree is one more step after its commit.</param>
    public static async Task<CommitLine> BetweenAsync(
        UserProject project,
        string good,
        CommitInfo bad,
        CancellationToken cancellation
    )
    {
        List<string> ids =
        [
            .. (await project.Commits.FirstParentsAsync($"{good}..{bad.Id}", cancellation)).Prepend(good).Distinct(),
        ];
        return new CommitLine(project, bad.Dirty ? [.. ids, bad.Id] : ids, bad);
    }

    public async Task<CommitInfo> AtAsync(int index, CancellationToken cancellation) =>
        index == Count - 1 ? last : await project.Commits.CommitAsync(ids[index], cancellation);

    /// <param name="target">What the ends differ in: one case's result, or a subject's across the cases.</param>
    /// <param name="workload">That case, or those cases.</param>
    /// <param name="lastGood">A commit to try first.</param>
    public async Task<BisectResult> SearchAsync(
        RevisionComparer comparer,
        ComparisonResult target,
        Workload workload,
        string? lastGood,
        CancellationToken cancellation
    )
    {
        Comparison? latest = null;

        // A step only has to tell which side of halfway a commit is on, which takes far fewer pairs.
        var stepping = comparer.ForSearch(target.Ratio is { } whole ? Math.Sqrt(whole.Median) - 1 : 0);
        var outcome = await new Bisection(Count, target, (before, after) => CompareAsync(stepping, before, after))
        {
            Confirm = (before, after) => CompareAsync(comparer.ForSearch().UntilSlower(), before, after),
            Hint = ids.IndexOf(lastGood ?? ""),
        }.RunAsync();
        List<CommitInfo> suspects = [];
        foreach (var suspect in outcome.Suspects)
        {
            suspects.Add(await AtAsync(suspect, cancellation));
        }

        var result = new BisectResult(null, outcome.Reason, suspects, target, outcome.Confirmation)
        {
            LastComparison = latest,
        };
        return outcome.Culprit is not { } index ? result
            : suspects[0].Dirty ? result with { Reason = "the slowdown is in the uncommitted changes" }
            : !suspects[0].Parents.Contains(ids[index - 1])
                ? result with
                {
                    Reason = "the good commit is not among the first parents",
                }
            : result with { Commit = suspects[0].Id };

        async Task<ComparisonResult> CompareAsync(RevisionComparer chosen, int before, int after)
        {
            var comparison = latest = await chosen.CompareAsync(
                await AtAsync(before, cancellation),
                await AtAsync(after, cancellation),
                workload,
                cancellation
            );
            var rows = comparison.Results.Where(row => row.Metric == target.Metric).ToList();
            var row = rows is [var only]
                ? only
                : rows.Find(one => one.Verdict == Verdict.Failed)
                    ?? comparison.Overall.First(one => one.Metric == target.Metric).AsRow();
            project.Progress.Note(
                row.Ratio is not null ? $"  ratio {Figures.Interval(row.Ratio)}"
                : Bisection.IsBreakage(target) && Bisection.IsBreakage(row) ? $"  {row.Detail}"
                : $"  stepped over: {row.Detail}"
            );
            return row;
        }
    }
}
