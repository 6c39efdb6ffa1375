using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Comparing;

namespace FlyDiag.Workflows.Blame;

/// <summary>
/// The commits that a search covers: a good commit, followed by the first-parent line up to a later one. It also makes
/// the comparisons between them, and remembers the reverts that it has found.
/// </summary>
/// <param name="last">
/// The last commit. If it is dirty, the working tree is one more step after the commit itself.
/// </param>
internal sealed class CommitLine(CommitComparer comparer, List<string> ids, CommitInfo last)
{
    /// <summary>
    /// The most commits that are checked for a revert. Each check takes a build, and a revert usually comes soon.
    /// </summary>
    private const int MostRevertChecks = 8;

    private readonly SortedSet<int> reverts = [];

    public Segment Whole => new(0, ids.Count - 1);

    /// <param name="only">The only commits between the ends that are searched, or null to search them all.</param>
    public static async Task<CommitLine> BetweenAsync(
        CommitComparer comparer,
        string good,
        CommitInfo bad,
        IReadOnlySet<string>? only = null
    )
    {
        var later = await comparer.History.FirstParentsAsync($"{good}..{bad.Id}", comparer.Cancellation);
        var ids = later.Where(id => id == bad.Id || only?.Contains(id) != false).Prepend(good).Distinct().ToList();
        return new CommitLine(comparer, bad.Dirty ? [.. ids, bad.Id] : ids, bad);
    }

    public async Task<CommitInfo> AtAsync(int index) =>
        index == Whole.To ? last : await comparer.CommitAsync(ids[index]);

    /// <summary>Returns a commit's index, or -1 if it is not on the line.</summary>
    public int IndexOf(string commit) => ids.IndexOf(commit);

    public async Task<PairedComparison> CompareAsync(
        Segment segment,
        IEnumerable<CaseMetric> watched,
        ComparisonOptions options
    ) => await comparer.CompareAsync(await AtAsync(segment.From), await AtAsync(segment.To), watched, options);

    public Task<Segment> BisectAsync(Segment segment, MetricVerdict whole, ComparisonOptions options) =>
        Bisection.RunAsync(segment, whole, async index =>
        {
            var comparison = await CompareAsync(
                segment with
                {
                    To = index,
                },
                whole.Covers,
                options.ForStepTowards(whole)
            );
            var step = comparison.Failures.FirstOrDefault() ?? comparison.FindMatching(whole);
            var isSteppedOver = step is null || (step.Verdict == Verdict.Failed && !BlameRule.Confirms(step, whole));
            comparer.Progress.Note(
                isSteppedOver
                    ? $"  skipped: {step?.Detail ?? "it cannot take part"}"
                    : $"  {VerdictWording.Full(step!)}"
            );
            return step;
        });

    /// <summary>
    /// Returns the index of a later commit that reverts the one at this index, or null. A bisection finds some rise,
    /// but cannot see that a later commit took it back and a third made it again. Only a commit that edits the same
    /// files can be such a revert, so those commits are compared with their parents.
    /// </summary>
    /// <param name="step">The confirmed verdict on the commit at this index against its parent.</param>
    public async Task<int?> FindRevertAsync(int index, MetricVerdict step, ComparisonOptions options)
    {
        var edits = await comparer.History.LaterEditsAsync(ids[index], last.Id, comparer.Cancellation);
        var candidates = edits.Select(IndexOf).Where(later => later > index && !reverts.Contains(later)).ToList();
        var opposite = step.Direction == Verdict.Slower ? Verdict.Faster : Verdict.Slower;
        var brief = options.ForStepTowards(step) with { Sought = opposite, ChangesOnly = true };
        foreach (var later in candidates.Take(MostRevertChecks))
        {
            var withParent = await CompareAsync(new Segment(later - 1, later), step.Covers, brief);
            if (BlameRule.Reverts(withParent.FindMatching(step), step))
            {
                comparer.Progress.Note(
                    $"  {CommitIds.Abbreviate(ids[later])} has reverted {CommitIds.Abbreviate(ids[index])}"
                );
                reverts.Add(later);
                return later;
            }
        }

        if (candidates.Count > MostRevertChecks)
        {
            comparer.Progress.Warn(
                $"{candidates.Count} later commits edit the files of {CommitIds.Abbreviate(ids[index])}, "
                    + $"and only the first {MostRevertChecks} were checked for a revert of it"
            );
        }

        return null;
    }

    /// <summary>
    /// Splits a segment at the reverts found so far, and returns the parts between them. A revert's gain would hide a
    /// loss in the same part.
    /// </summary>
    public IEnumerable<Segment> WithoutReverts(Segment segment)
    {
        var within = reverts.Where(revert => revert > segment.From && revert <= segment.To).ToList();
        var ends = within.Select(revert => revert - 1).Append(segment.To);
        return within
            .Prepend(segment.From)
            .Zip(ends, (from, to) => new Segment(from, to))
            .Where(part => part.Steps > 0);
    }
}
