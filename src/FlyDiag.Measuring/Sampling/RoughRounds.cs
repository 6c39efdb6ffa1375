using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// Takes rounds of two subjects until it is roughly clear whether their times differ. A few more pairs are far cheaper
/// than the launches that a needless suspicion costs.
/// </summary>
internal sealed class RoughRounds(SamplingPlan plan) : IStoppingRule
{
    /// <summary>A difference that each of this many pairs shows is no accident.</summary>
    private const int ConvincingRounds = 5;

    /// <summary>
    /// A busy machine delays a short pass by much of its length, and further pairs of those cost little.
    /// </summary>
    private const int LeastShortRounds = 4;

    private const double LongPassMs = 300;

    /// <summary>
    /// One pair of long passes is enough if they agree this closely. To hide a slowdown by half, the machine would have
    /// to delay the base by more than a third.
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
        if (subjects is not [var one, var other])
        {
            return rounds > 0;
        }

        if (rounds == 0 || rounds < LeastRoundsAfter(one[^1].TotalMs, other[^1].TotalMs))
        {
            return false;
        }

        var pairsOfEachTime = Times
            .Select(time => one.TakeLast(rounds).Select(time).Zip(other.TakeLast(rounds).Select(time)).ToList())
            .ToList();
        return pairsOfEachTime.TrueForAll(AreAlike)
            || pairsOfEachTime.Exists(AlwaysDiffer)
            || rounds >= plan.MostRounds
            || spent >= plan.Budget * subjects.Count;
    }

    public TimeSpan RoundTime(int rounds, TimeSpan spent) => spent / Math.Max(1, rounds);

    private int LeastRoundsAfter(double oneMs, double otherMs)
    {
        var (shorter, longer) = (Math.Min(oneMs, otherMs), Math.Max(oneMs, otherMs));
        if (shorter < LongPassMs)
        {
            return LeastShortRounds;
        }

        return longer <= shorter * CloseRatio ? 1 : plan.LeastRounds;
    }

    /// <summary>The sampler does not know which subject is the base, so neither may look slower.</summary>
    private static bool AreAlike(List<(double, double)> pairs) =>
        RoughRule.DirectionOf(pairs) != Verdict.Slower
        && RoughRule.DirectionOf(pairs.ConvertAll(pair => (pair.Item2, pair.Item1))) != Verdict.Slower;

    private static bool AlwaysDiffer(List<(double, double)> pairs) =>
        pairs.Count >= ConvincingRounds
        && pairs.Select(pair => RoughRule.DirectionOf(pair.Item1, pair.Item2)).Distinct().ToList()
            is [not Verdict.Same];
}
