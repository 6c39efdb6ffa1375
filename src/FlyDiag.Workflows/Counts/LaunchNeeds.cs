using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Workflows.Counts;

/// <summary>One side must have been launched this many times on one case.</summary>
internal sealed record LaunchNeed(CountedSide Side, string Case, int Launches);

/// <summary>The steps by which a pair's counts reach their verdicts. Each step is asked once, in this order.</summary>
internal static class LaunchNeeds
{
    private const int SeveralCases = 3;

    /// <summary>
    /// Two sides that agree on several cases need no second launch. On fewer, they may agree by chance.
    /// </summary>
    public static IEnumerable<LaunchNeed> ToBegin(CountedPair pair)
    {
        var launches = pair.Cases.Count < SeveralCases ? CountRule.LeastLaunches : 1;
        return pair.Cases.SelectMany(measured => OfBothSides(pair, measured.Name, launches));
    }

    /// <param name="verdicts">Those on the pair's counts so far, smallest case first.</param>
    public static IEnumerable<LaunchNeed> WhereSidesDiffer(CountedPair pair, List<MetricVerdict> verdicts) =>
        verdicts
            .Where(verdict => verdict.Verdict != Verdict.Same)
            .SelectMany(verdict => OfBothSides(pair, verdict.Case!, CountRule.LeastLaunches));

    /// <inheritdoc cref="WhereSidesDiffer"/>
    public static IEnumerable<LaunchNeed> WhereLaunchesScatter(CountedPair pair, List<MetricVerdict> verdicts) =>
        verdicts
            .Where(verdict => verdict is { Leans: not null, AwaitsConfirmation: false })
            .Where(verdict => verdict.Gated || verdict.Definition.IsHeadline)
            .SelectMany(verdict => OfBothSides(pair, verdict.Case!, CountRule.ScatteredLaunches));

    /// <summary>The base takes these launches, since the further steps of a bisection can use them again.</summary>
    /// <inheritdoc cref="WhereSidesDiffer"/>
    public static IEnumerable<LaunchNeed> ToConfirm(CountedPair pair, List<MetricVerdict> verdicts) =>
        verdicts
            .Where(verdict => verdict.AwaitsConfirmation)
            .DistinctBy(verdict => (verdict.Metric, verdict.Leans))
            .Select(verdict => new LaunchNeed(
                pair.Base,
                verdict.Case!,
                CountRule.ConfirmingLaunches - pair.Head.LaunchesOf(verdict.Case!).Count
            ));

    private static IEnumerable<LaunchNeed> OfBothSides(CountedPair pair, string name, int launches) =>
        pair.Sides.Select(side => new LaunchNeed(side, name, launches));
}
