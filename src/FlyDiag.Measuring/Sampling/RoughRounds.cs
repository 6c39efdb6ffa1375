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
    /// One pair is enough if its passes are this long and agree within <see cref="CloseRatio"/>. To hide a slowdown by
    /// half, the machine would have to delay the base by more than a third, and for so long.
    /// </summary>
    private const double LongPassMs = 300;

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

        if (rounds == 0)
        {
            return false;
        }

        var pairsOfEachTime = Times
            .Select(time => one.TakeLast(rounds).Select(time).Zip(other.TakeLast(rounds).Select(time)).ToList())
            .ToList();
        if (rounds < plan.LeastRounds)
        {
            return pairsOfEachTime.TrueForAll(AreAlike) && AreLongAndClose(one[^1].TotalMs, other[^1].TotalMs);
        }

        return pairsOfEachTime.TrueForAll(AreAlike)
            || pairsOfEachTime.Exists(AlwaysDiffer)
            || rounds >= plan.MostRounds
            || spent >= plan.Budget * subjects.Count;
    }

    public TimeSpan RoundTime(int rounds, TimeSpan spent) => spent / Math.Max(1, rounds);

    private static bool AreLongAndClose(double oneMs, double otherMs) =>
        Math.Min(oneMs, otherMs) >= LongPassMs && Math.Max(oneMs, otherMs) <= Math.Min(oneMs, otherMs) * CloseRatio;

    /// <summary>The sampler does not know which subject is the base, so neither may look slower.</summary>
    private static bool AreAlike(List<(double, double)> pairs) =>
        RoughRule.DirectionOf(pairs) != Verdict.Slower
        && RoughRule.DirectionOf(pairs.ConvertAll(pair => (pair.Item2, pair.Item1))) != Verdict.Slower;

    private static bool AlwaysDiffer(List<(double, double)> pairs) =>
        pairs.Count >= ConvincingRounds
        && pairs.Select(pair => RoughRule.DirectionOf(pair.Item1, pair.Item2)).Distinct().ToList()
            is [not Verdict.Same];
}
