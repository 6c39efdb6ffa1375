using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// The stopping rule of a rough reading. It takes rounds of two subjects until it is roughly clear whether their times
/// differ. A few more pairs are far cheaper than the launches that a false alarm costs.
/// </summary>
internal sealed class RoughRounds(SamplingPlan plan) : IStoppingRule
{
    /// <summary>A difference is taken to be real if it shows in every pair, and there are at least this many.</summary>
    private const int ConvincingRounds = 5;

    /// <summary>
    /// The fewest rounds if the passes are short. A busy machine can delay a short pass by much of its length, and
    /// further pairs of short passes cost little.
    /// </summary>
    private const int LeastShortRounds = 4;

    private const double LongPassMs = 300;

    /// <summary>
    /// One pair of long passes is enough if their ratio is at most this. To hide a slowdown of 50%, the machine would
    /// have to delay the base by more than a third.
    /// </summary>
    private const double CloseRatio = 1.1;

    private static readonly Func<TakenSample, double>[] Times =
    [
        sample => sample.TotalMs,
        sample => sample.FirstMs,
        sample => sample.Observation.CpuTime.TotalMilliseconds,
    ];

    public bool DropsColdStart => false;

    public bool IsEnough(int rounds, TimeSpan spent, IReadOnlyList<IReadOnlyList<TakenSample>> subjects)
    {
        if (subjects is not [var left, var right])
        {
            return rounds > 0;
        }

        if (rounds == 0 || rounds < LeastRoundsAfter(left[^1].TotalMs, right[^1].TotalMs))
        {
            return false;
        }

        var pairsOfEachTime = Times
            .Select(time => left.TakeLast(rounds).Select(time).Zip(right.TakeLast(rounds).Select(time)).ToList())
            .ToList();
        return pairsOfEachTime.TrueForAll(AreAlike)
            || pairsOfEachTime.Exists(AlwaysDiffer)
            || rounds >= plan.MostRounds
            || spent >= plan.Budget * subjects.Count;
    }

    public TimeSpan RoundTime(int rounds, TimeSpan spent) => spent / Math.Max(1, rounds);

    private int LeastRoundsAfter(double leftMs, double rightMs)
    {
        var (shorter, longer) = (Math.Min(leftMs, rightMs), Math.Max(leftMs, rightMs));
        if (shorter < LongPassMs)
        {
            return LeastShortRounds;
        }

        return longer <= shorter * CloseRatio ? 1 : plan.LeastRounds;
    }

    /// <summary>
    /// Returns whether neither subject looks slower. Both directions are checked, because the sampler does not know
    /// which subject is the base.
    /// </summary>
    private static bool AreAlike(List<(double, double)> pairs) =>
        RoughRule.DirectionOf(pairs) != Verdict.Slower
        && RoughRule.DirectionOf(pairs.ConvertAll(pair => (pair.Item2, pair.Item1))) != Verdict.Slower;

    private static bool AlwaysDiffer(List<(double, double)> pairs) =>
        pairs.Count >= ConvincingRounds
        && pairs.Select(pair => RoughRule.DirectionOf(pair.Item1, pair.Item2)).Distinct().ToList()
            is [not Verdict.Same];
}
