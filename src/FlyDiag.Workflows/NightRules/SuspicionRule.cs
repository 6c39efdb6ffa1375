using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Baselines;

namespace FlyDiag.Workflows.NightRules;

/// <summary>
/// Decides which suspicions go on to the next night. Of two about the same thing the older stays, which has more pairs
/// and fewer commits, unless tonight's is larger.
/// </summary>
internal static class SuspicionRule
{
    /// <param name="changes">They are tonight's, confirmed or not.</param>
    public static bool IsSettled(Change older, IEnumerable<Change> changes, CheckedCommit night) =>
        changes.Any(change => change.Before == older.Before && Includes(change, older) && Replaces(change, older))
        || older.Covers.All(key => night.Against(older.Before)?.On(key)?.Verdict is Verdict.Same or Verdict.Faster);

    /// <param name="carried">They are the older suspicions that are not settled.</param>
    public static bool IsNew(Change change, IEnumerable<Change> changes, IEnumerable<Change> carried) =>
        change.Verdict == Verdict.Unclear
        && !changes.Any(other =>
            other.Verdict == Verdict.Slower && other.After == change.After && Includes(other, change)
        )
        && !carried.Any(older => older.Before == change.Before && Includes(older, change));

    /// <summary>A suspicion about the remainder of a confirmed change must not hold the baseline before that change.</summary>
    public static bool HoldsBaseline(Change suspicion, IEnumerable<Change> changes) =>
        !changes.Any(change =>
            change.IsConfirmed
            && change.Range.After == suspicion.Range.After
            && change.Covers.Intersect(suspicion.Covers).Any()
        );

    private static bool Includes(Change wide, Change narrow) => !narrow.Covers.Except(wide.Covers).Any();

    private static bool Replaces(Change change, Change older)
    {
        if (change.Verdict != Verdict.Unclear)
        {
            return change.Verdict == Verdict.Slower;
        }

        var growth = VerdictRule.Quotient(change.Lead.Effect!, older.Lead.Effect!);
        return VerdictRule.LeanOf(growth, change.Lead.Threshold, VerdictRule.SomeLean) == Verdict.Slower;
    }
}
