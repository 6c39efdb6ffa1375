using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Sampling;

/// <summary>Rounds until the plan's count, time or precision is reached.</summary>
internal sealed class PlannedRounds(SamplingPlan plan) : IStoppingRule
{
    /// <summary>
    /// In a comparison a slow start cancels within its pairs, and on a noisy machine most are no cold start.
    /// </summary>
    public bool DropsColdStart => !plan.IsComparison;

    public bool IsEnough(int rounds, TimeSpan spent, IReadOnlyList<IReadOnlyList<TakenSample>> subjects) =>
        rounds >= plan.LeastRounds
        && rounds % subjects.Count == 0
        && (rounds >= plan.MostRounds || spent >= plan.Budget * subjects.Count || IsPrecise(rounds, subjects));

    public TimeSpan RoundTime(int rounds, TimeSpan spent) => spent / Math.Max(1, rounds);

    private bool IsPrecise(int rounds, IReadOnlyList<IReadOnlyList<TakenSample>> subjects)
    {
        return plan.Precision > 0 && IsNarrow(taken => taken.TotalMs) && IsNarrow(taken => taken.FirstMs);

        bool IsNarrow(Func<TakenSample, double> time) =>
            subjects
                .Skip(1)
                .Select(own =>
                    own.TakeLast(rounds)
                        .Zip(subjects[0].TakeLast(rounds), (one, baseline) => time(one) / time(baseline))
                )
                .Select(ratios => Medians.Estimate(ratios))
                .All(ratio => ratio.High / ratio.Low <= 1 + plan.Precision);
    }
}
