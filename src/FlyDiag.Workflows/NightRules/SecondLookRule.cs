using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;

namespace FlyDiag.Workflows.NightRules;

/// <summary>
/// Decides which confirmed changes are measured briefly once more, and whether they stand. The second look is needed
/// because a fault can last through all the launches of one comparison.
/// </summary>
internal static class SecondLookRule
{
    /// <summary>
    /// Returns whether a change gets a second look. A count does not, because further launches have already confirmed
    /// it. Nor does a metric of rare stalls, which a brief look would miss.
    /// </summary>
    public static bool Applies(Change change) =>
        change is { IsConfirmed: true, Lead.Definition: { IsCounted: false, IsOnlyWatched: false } };

    /// <summary>
    /// Returns the options for the second look, which only has to decide whether more or less than half of each change
    /// is there.
    /// </summary>
    public static ComparisonOptions OptionsFor(IEnumerable<Change> changes, ComparisonOptions options) =>
        changes.Aggregate(options, (brief, change) => brief.ForStepTowards(change.Lead)) with
        {
            OnlyMetric = null,
            ChangesOnly = false,
            Gates = [.. changes.Where(change => !change.Lead.Follows).Select(change => change.Metric)],
        };

    /// <summary>
    /// Returns whether the second look rules out even half of the change. Otherwise the change stands.
    /// </summary>
    public static bool Contradicts(PairedComparison second, Change change) =>
        second.FindMatching(change.Lead)?.Effect is { } again && !BlameRule.MayBeHalf(again, change.Lead);
}
