using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// The ordinary stopping rule, which takes rounds until the plan's count, time or precision is reached.
/// </summary>
internal sealed class PlannedRounds(SamplingPlan plan) : IStoppingRule
{
    /// <summary>
    /// A comparison drops no rounds. A slow start cancels out within its pairs, and on a noisy machine most slow starts
    /// are not caused by a cold subject.
    /// </summary>
    public bool DropsColdStart => !plan.IsComparison;

    public bool IsEnough(int rounds, TimeSpan spent, IReadOnlyList<IReadOnlyList<TakenSample>> subjects)
    {
        // Stopping only after whole rotations gives every subject every position equally often.
        if (rounds < plan.LeastRounds || rounds % subjects.Count != 0)
        {
            return false;
        }

        return rounds >= plan.MostRounds || spent >= plan.Budget * subjects.Count || IsPrecise(rounds, subjects);
    }

    public TimeSpan RoundTime(int rounds, TimeSpan spent) => spent / Math.Max(1, rounds);

    /// <summary>Returns whether each subject's ratios to the first subject are as precise as the plan asks.</summary>
    private bool IsPrecise(int rounds, IReadOnlyList<IReadOnlyList<TakenSample>> subjects)
    {
        return plan.Precision > 0 && IsNarrow(taken => taken.TotalMs) && IsNarrow(taken => taken.FirstMs);

        bool IsNarrow(Func<TakenSample, double> time) =>
            subjects
                .Skip(1)
                .Select(samples =>
                    samples
                        .TakeLast(rounds)
                        .Zip(subjects[0].TakeLast(rounds), (sample, reference) => time(sample) / time(reference))
                )
                .Select(ratios => Medians.Estimate(ratios))
                .All(ratio => ratio.High / ratio.Low <= 1 + plan.Precision);
    }
}
