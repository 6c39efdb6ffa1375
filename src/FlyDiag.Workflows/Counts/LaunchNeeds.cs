using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Workflows.Counts;

/// <summary>A requirement that one side has at least this many launches of one case.</summary>
internal sealed record LaunchNeed(CountedSide Side, string Case, int Launches);

/// <summary>
/// Decides which launches the counts of two revisions need in order to reach their verdicts. Each method is one step,
/// and the steps are taken once each, in the order of this file.
/// </summary>
internal static class LaunchNeeds
{
    private const int SeveralCases = 3;

    /// <summary>
    /// Returns the first launches. With several cases, one launch of each side is enough if the sides agree. With fewer
    /// cases, the sides may agree by chance, so each gets a second launch at once.
    /// </summary>
    public static IEnumerable<LaunchNeed> ToBegin(CountedPair pair)
    {
        var launches = pair.Cases.Count < SeveralCases ? CountRule.LeastLaunches : 1;
        return pair.Cases.SelectMany(measured => OfBothSides(pair, measured.Name, launches));
    }

    /// <summary>Asks for a second launch of both sides on each case whose verdict is not <c>same</c>.</summary>
    /// <param name="verdicts">The verdicts on the pair's counts so far, smallest case first.</param>
    public static IEnumerable<LaunchNeed> WhereSidesDiffer(CountedPair pair, List<MetricVerdict> verdicts) =>
        verdicts
            .Where(verdict => verdict.Verdict != Verdict.Same)
            .SelectMany(verdict => OfBothSides(pair, verdict.Case!, CountRule.LeastLaunches));

    /// <summary>
    /// Asks for a third launch of both sides where a gated or headline count leans one way, but its launches scatter
    /// too much for a verdict.
    /// </summary>
    /// <inheritdoc cref="WhereSidesDiffer"/>
    public static IEnumerable<LaunchNeed> WhereLaunchesScatter(CountedPair pair, List<MetricVerdict> verdicts) =>
        verdicts
            .Where(verdict => verdict is { Leans: not null, AwaitsConfirmation: false })
            .Where(verdict => verdict.Gated || verdict.Definition.IsHeadline)
            .SelectMany(verdict => OfBothSides(pair, verdict.Case!, CountRule.ScatteredLaunches));

    /// <summary>
    /// Asks for the launches that confirm a change, on the smallest case that shows it. The base takes these launches,
    /// since the later steps of a bisection can reuse them.
    /// </summary>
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
