using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Comparing;

namespace FlyDiag.Workflows.Nightly;

/// <summary>
/// Makes a night's comparisons other than those with its baselines, and records the cases that they could not check.
/// </summary>
internal sealed class FollowUps(CommitComparer comparer, CommitInfo tonight)
{
    public List<PairedComparison> Comparisons { get; } = [];

    public List<(CaseId Case, string Cause)> Unchecked { get; } = [];

    /// <summary>
    /// Compares two commits and returns the changes, without failures. The comparison and its failures are recorded,
    /// because they help to decide the night's result.
    /// </summary>
    /// <param name="after">The head commit, or null for tonight's tree with its uncommitted changes.</param>
    public async Task<List<Change>> ChangesAsync(
        string before,
        string? after,
        IEnumerable<CaseMetric> watched,
        ComparisonOptions options
    )
    {
        var (comparison, cause) = await TryCompareAsync(before, after, watched, options);
        if (comparison is null)
        {
            Unchecked.AddRange(watched.Select(key => (key.Id, cause!)));
            return [];
        }

        Comparisons.Add(comparison);
        var failures = comparison.Failures.Where(failure => failure.Case is not null);
        Unchecked.AddRange(failures.Select(failure => (new CaseId(failure.Subject, failure.Case!), failure.Detail!)));
        return ChangeFinder.In(comparison).FindAll(change => change.Verdict != Verdict.Failed);
    }

    /// <summary>
    /// Returns either the comparison, or the reason why a commit could not be checked out. Neither is recorded.
    /// </summary>
    public async Task<(PairedComparison? Comparison, string? Cause)> TryCompareAsync(
        string before,
        string? after,
        IEnumerable<CaseMetric> watched,
        ComparisonOptions options
    )
    {
        try
        {
            var head = after is null ? tonight : await comparer.CommitAsync(after);
            return (await comparer.CompareAsync(await comparer.CommitAsync(before), head, watched, options), null);
        }
        catch (InputException failure)
        {
            return (null, failure.Message);
        }
    }
}
