using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Comparing;

namespace FlyDiag.Workflows.Nightly;

/// <summary>
/// Finds a change's commit without a search, where those before it were measured against the same baseline.
/// </summary>
internal static class Placing
{
    /// <param name="head">At which the change was seen.</param>
    /// <param name="earlier">The newest first.</param>
    public static Change Of(Change change, CommitInfo head, IEnumerable<PairedComparison> earlier)
    {
        if (change is not { IsConfirmed: true, Culprit: null })
        {
            return change;
        }

        var (first, ratio) = (head, change.Lead.Effect!);
        var before = (Commit: change.Before, Ratio: new Estimate(1, 1, 1));
        foreach (var comparison in earlier)
        {
            if (comparison.Like(change.Lead)?.Effect is not { } then)
            {
                continue;
            }

            if (Bisection.ShareOf(then.Median, change.Lead) < 0.5)
            {
                before = (comparison.Head.Id, then);
                break;
            }

            (first, ratio) = (comparison.Head, then);
        }

        // Unless its own step is sure to be most of the whole, it is only the likeliest.
        var step = VerdictRule.Quotient(ratio, before.Ratio);
        var least = Math.Min(Bisection.ShareOf(step.Low, change.Lead), Bisection.ShareOf(step.High, change.Lead));
        return first.Parents is not [var parent, ..] || parent != before.Commit ? change
            : least >= 0.5 ? change.CausedBy(first)
            : change.Suspecting(first);
    }
}
