using FlyDiag.Results.Trends;

namespace FlyDiag.Workflows.NightRules;

/// <summary>
/// Chooses the earlier regressions to measure again. Calling a regression fixed needs evidence, so when its level
/// falls, tonight's commit is compared directly with the commit before the regression.
/// </summary>
internal static class RecheckRule
{
    /// <summary>The most rechecks in one night. Each takes a build and a budget.</summary>
    private const int MostRechecks = 3;

    /// <summary>Returns the regressions to recheck, grouped by the commit before them, newest first.</summary>
    public static IEnumerable<IGrouping<string, ChangeMark>> Choose(
        IEnumerable<ChangeMark> earlier,
        string tonight,
        Func<string, int?> distanceOf
    ) =>
        earlier
            .Where(mark => mark.NeedsRecheck && mark.MeasuredAt == tonight && !mark.Verdict.Follows)
            .OrderBy(mark => distanceOf(mark.Change.Before))
            .GroupBy(mark => mark.Change.Before)
            .Take(MostRechecks);
}
