using FlyDiag.Results.Trends;
using FlyDiag.Workflows.Baselines;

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
        CheckedCommit night,
        Func<string, int?> distanceOf
    )
    {
        var lower = night
            .Comparisons.SelectMany(comparison => comparison.Verdicts)
            .Where(verdict => verdict.Effect?.Median < 1 / (1 + verdict.Threshold))
            .SelectMany(verdict => verdict.Covers)
            .ToHashSet();
        return earlier
            .Where(mark =>
                mark.NeedsRecheck && mark.MeasuredAt == night.Run.Commit.Id && lower.Overlaps(mark.Verdict.Covers)
            )
            .OrderBy(mark => distanceOf(mark.Change.Before))
            .GroupBy(mark => mark.Change.Before)
            .Take(MostRechecks);
    }
}
