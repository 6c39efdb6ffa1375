using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>One case in the counting launches of two revisions.</summary>
/// <param name="Obstacle">Why they do not compare, if so.</param>
internal sealed record CountPair(IReadOnlyList<CountedCase> Base, IReadOnlyList<CountedCase> Head, string? Obstacle)
{
    /// <summary>The system tells the CPU time of an ended process only in steps of this length.</summary>
    private const double TickMs = 10;

    /// <summary>Both sides ran the case under a counter, whether or not that gave a count.</summary>
    public bool WasLaunched { get; init; }

    /// <summary>The budget ended before the case had all the launches that it needed.</summary>
    public bool LacksLaunches { get; init; }

    public bool IsConfirmed => CountRule.IsConfirmed(Base.Count, Head.Count);

    /// <summary>
    /// Says why a change of the count may only be work that has moved into or out of sight; else null.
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

    private static bool HasOwnUncountedPart(IReadOnlyList<CountedCase> side, IReadOnlyList<CountedCase> other) =>
        FunctionsOf(side).Except(FunctionsOf(other)).Any() || (CpuMsOf(side) > 0 && CpuMsOf(other) == 0);

    private bool UncountedCpuGrew() => CpuMsOf(Head) > (CpuMsOf(Base) * RoughRule.ClearRatio) + (TickMs / 2);

    private static IEnumerable<string> FunctionsOf(IReadOnlyList<CountedCase> side) =>
        side.SelectMany(launch => launch.UncountedFunctions);

    private static double CpuMsOf(IReadOnlyList<CountedCase> side) => side.Average(launch => launch.UncountedCpuMs);
}
