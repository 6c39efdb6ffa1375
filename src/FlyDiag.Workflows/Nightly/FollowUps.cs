using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Comparing;

namespace FlyDiag.Workflows.Nightly;

/// <summary>
/// The comparisons that a night makes beside those with its baselines, and what they could not check.
/// </summary>
internal sealed class FollowUps(
    IRevisionHistory history,
    IRevisionComparer comparer,
    CommitInfo tonight,
    CancellationToken cancellation
)
{
    public List<PairedComparison> Comparisons { get; } = [];

    public List<(CaseId Case, string Cause)> Unchecked { get; } = [];

    /// <summary>Whatever has moved or leans slower between two commits.</summary>
    /// <param name="after">Null for tonight's tree, with its uncommitted changes.</param>
    public async Task<List<Change>> ChangesAsync(
        string before,
        string? after,
        IReadOnlyCollection<CaseMetric> watched,
        ComparisonOptions options
    )
    {
        try
        {
            var comparison = await comparer.CompareAsync(
                await history.CommitAsync(before, cancellation),
                after is null ? tonight : await history.CommitAsync(after, cancellation),
                watched,
                options,
                cancellation
            );
            Comparisons.Add(comparison);
            Unchecked.AddRange(
                from failure in comparison.Failures
                where failure.Case is not null
                select (new CaseId(failure.Subject, failure.Case!), failure.Detail!)
            );
            return ChangeFinder.In(comparison).FindAll(change => change.Verdict is Verdict.Slower or Verdict.Unclear);
        }
        catch (InputException failure)
        {
            Unchecked.AddRange(watched.Select(one => (one.Id, failure.Message)));
            return [];
        }
    }
}
