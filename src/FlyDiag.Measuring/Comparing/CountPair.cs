using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>The counts of one case at two revisions, with one entry for each counting launch.</summary>
/// <param name="Obstacle">The reason why the two sides' counts cannot be compared, or null if they can.</param>
internal sealed record CountPair(IReadOnlyList<CountedCase> Base, IReadOnlyList<CountedCase> Head, string? Obstacle)
{
    /// <summary>The system reports the CPU time of an ended process only in steps of this length.</summary>
    private const double TickMs = 10;

    /// <summary>Whether both sides ran the case under a counter, even if that produced no count.</summary>
    public bool WasLaunched { get; init; }

    /// <summary>Whether the budget ended before the case had all the launches that it needed.</summary>
    public bool LacksLaunches { get; init; }

    public bool IsConfirmed => CountRule.IsConfirmed(Base.Count, Head.Count);

    /// <summary>
    /// Returns the reason why a changed count may only be work that has moved into or out of a part that cannot be
    /// counted, or null if there is none.
    /// </summary>
    public string? WhyMisleading(Verdict change)
    {
        if (change == Verdict.Faster && (HasOwnUncountedPart(Head, Base) || UncountedCpuGrew()))
        {
            return "the lower count may be no gain, since work has moved to a part that cannot be counted";
        }

        return change == Verdict.Slower && HasOwnUncountedPart(Base, Head)
            ? "the higher count may be no loss, since a part of the base cannot be counted"
            : null;
    }

    private static bool HasOwnUncountedPart(IReadOnlyList<CountedCase> side, IReadOnlyList<CountedCase> otherSide) =>
        UncountedFunctionsOf(side).Except(UncountedFunctionsOf(otherSide)).Any()
        || (UncountedCpuMsOf(side) > 0 && UncountedCpuMsOf(otherSide) == 0);

    private bool UncountedCpuGrew() =>
        UncountedCpuMsOf(Head) > (UncountedCpuMsOf(Base) * RoughRule.ClearRatio) + (TickMs / 2);

    private static IEnumerable<string> UncountedFunctionsOf(IReadOnlyList<CountedCase> side) =>
        side.SelectMany(launch => launch.UncountedFunctions);

    private static double UncountedCpuMsOf(IReadOnlyList<CountedCase> side) =>
        side.Average(launch => launch.UncountedCpuMs);
}
