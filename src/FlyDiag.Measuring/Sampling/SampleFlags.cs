using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Sampling;

/// <summary>Finds the flags that follow from a case's samples alone.</summary>
internal static class SampleFlags
{
    public static IEnumerable<Flag> Of(IScenario scenario, IReadOnlyList<TakenSample> counted)
    {
        if (counted.Count(sample => !sample.Observation.Rested) * 2 >= counted.Count)
        {
            yield return new Flag(
                "restless",
                "it was never idle between samples, so its other work is in these times and in other subjects'; if "
                    + "it was still loading, raise 'startup_timeout'"
            );
        }

        if (scenario.FlagFor(counted) is { } ofScenario)
        {
            yield return ofScenario;
        }

        if (TwoModes([.. counted.Select(sample => sample.TotalMs)]) is { } bimodal)
        {
            yield return bimodal;
        }
    }

    /// <summary>Returns a flag if the totals form two clusters that are far apart, and otherwise null.</summary>
    public static Flag? TwoModes(IReadOnlyList<double> totalsMs) =>
        Modes.FarApart(totalsMs) is var (low, high)
            ? new Flag(
                "bimodal",
                $"the totals cluster near {Numbers.Rounded(low)} ms and near {Numbers.Rounded(high)} ms, so the "
                    + "median stands for neither; look for a cache or a timer"
            )
            : null;
}
