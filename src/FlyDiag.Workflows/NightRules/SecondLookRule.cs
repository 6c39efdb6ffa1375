using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;

namespace FlyDiag.Workflows.NightRules;

/// <summary>
/// A fault can last through all the launches of one comparison, so a confirmed change is measured briefly once more.
/// </summary>
internal static class SecondLookRule
{
    /// <summary>A count has had its further launches, and a brief look would miss a rare stall.</summary>
    public static bool Applies(Change change) =>
        change is { IsConfirmed: true, Lead.Definition: { IsCounted: false, IsOnlyWatched: false } };

    /// <summary>The look only has to tell on which side of halfway each change is.</summary>
    public static ComparisonOptions OptionsFor(IEnumerable<Change> changes, ComparisonOptions options) =>
        changes.Aggregate(options, (brief, change) => brief.ForStepTowards(change.Lead)) with
        {
            Only = null,
            ChangesOnly = false,
            Gates = [.. changes.Where(change => !change.Lead.Follows).Select(change => change.Metric)],
        };

    /// <summary>The change stands unless the second look rules out even half of it.</summary>
    public static bool Contradicts(PairedComparison second, Change change) =>
        second.Like(change.Lead)?.Effect is { } again && !BlameRule.MayBeHalf(again, change.Lead);
}
