using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Baselines;

namespace FlyDiag.Workflows.NightRules;

/// <summary>
/// Decides which suspicions are carried to the next night. If two are about the same thing, the older one is kept,
/// because it has more pairs and fewer commits, unless tonight's is larger.
/// </summary>
internal static class SuspicionRule
{
    /// <summary>
    /// Returns whether an older suspicion can be dropped, because one of tonight's changes replaces it, or because all
    /// that it covers is the same or faster tonight.
    /// </summary>
    /// <param name="changes">Tonight's changes, confirmed or not.</param>
    public static bool IsSettled(Change older, IEnumerable<Change> changes, CheckedCommit night) =>
        changes.Any(change => change.Before == older.Before && Includes(change, older) && Replaces(change, older))
        || older.Covers.All(key =>
            night.ComparisonWith(older.Before)?.On(key)?.Verdict is Verdict.Same or Verdict.Faster
        );

    /// <summary>
    /// Returns whether a change is a suspicion that neither a confirmed slowdown nor an older suspicion includes.
    /// </summary>
    /// <param name="carried">The older suspicions that are not settled.</param>
    public static bool IsNew(Change change, IEnumerable<Change> changes, IEnumerable<Change> carried) =>
        change.Verdict == Verdict.Unclear
        && !changes.Any(slowdown =>
            slowdown.Verdict == Verdict.Slower && slowdown.After == change.After && Includes(slowdown, change)
        )
        && !carried.Any(older => older.Before == change.Before && Includes(older, change));

    /// <summary>
    /// Returns whether a suspicion keeps its baseline in place. A suspicion about the remainder of a confirmed change
    /// does not, because the baseline must move past that change.
    /// </summary>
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
