using FlyDiag.Results.Trends;

namespace FlyDiag.Workflows.NightRules;

/// <summary>
/// "Fixed" is a claim. When the level of an earlier regression falls, tonight is compared directly with the commit
/// before that regression.
/// </summary>
internal static class RecheckRule
{
    /// <summary>Each takes a build and a budget.</summary>
    private const int MostRechecks = 3;

    /// <summary>Gives the regressions to recheck by the commit before them, the newest first.</summary>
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
