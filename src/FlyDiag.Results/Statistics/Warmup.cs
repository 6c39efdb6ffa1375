using Perfolizer.Mathematics.SignificanceTesting.Base;
using Perfolizer.Mathematics.SignificanceTesting.MannWhitney;
using Perfolizer.Metrology;

namespace FlyDiag.Results.Statistics;

/// <summary>Decides from a subject's successive times whether it is still getting faster.</summary>
public static class Warmup
{
    /// <summary>A smaller gain from one window to the next is within a quiet machine's drift.</summary>
    private const double SteadyWithin = 1.05;

    /// <summary>
    /// Single samples scatter by a tenth or more, so only a start that is a quarter slower is put down to a cold cache.
    /// </summary>
    private const double TotalColdAbove = 1.25;

    /// <summary>First times are shorter, and scatter about twice as much.</summary>
    private const double FirstColdAbove = 1.5;

    private const double FallingBy = 1.10;
    private const double FallingSignificance = 0.01;

    /// <summary>
    /// Returns whether the samples in the last window of time were no faster than those in the window before it.
    /// </summary>
    /// <param name="samples">Each sample's time, and the wall time that taking it used up.</param>
    public static bool IsSteady(IReadOnlyList<(double Time, TimeSpan Cost)> samples, TimeSpan window)
    {
        var end = samples.Count;
        return TakeWindowMedian() is { } recent
            && TakeWindowMedian() is { } earlier
            && earlier <= recent * SteadyWithin;

        // Each call moves one window further back, and returns null if there are too few samples to fill it.
        double? TakeWindowMedian()
        {
            List<double> times = [];
            for (var covered = TimeSpan.Zero; covered < window || times.Count == 0; covered += samples[end].Cost)
            {
                if (--end < 0)
                {
                    return null;
                }

                times.Add(samples[end].Time);
            }

            return Medians.Of(times);
        }
    }

    /// <summary>
    /// Returns how many samples at the start are far slower than those at the end. Both times are checked, because a
    /// delay that multiplies the first time can vanish in the total.
    /// </summary>
    public static int ColdStartLength(IReadOnlyList<(double First, double Total)> samples)
    {
        return samples.Count < 3
            ? 0
            : Math.Max(
                LengthOf(samples.Select(sample => sample.First), FirstColdAbove),
                LengthOf(samples.Select(sample => sample.Total), TotalColdAbove)
            );

        int LengthOf(IEnumerable<double> times, double coldAbove)
        {
            var warm = Medians.Of(times.TakeLast(Math.Max(3, samples.Count / 3)));
            return times.TakeWhile(time => time > warm * coldAbove).Count();
        }
    }

    /// <summary>
    /// Returns whether the times after the warm-up still fell within every launch, by more than chance explains.
    /// </summary>
    public static bool IsFalling(IEnumerable<IReadOnlyList<double>> launches)
    {
        var halves = launches
            .Where(times => times.Count >= 4)
            .Select(times => times.Select(time => time / Medians.Of(times)).ToArray())
            .Select(scaled => (Early: scaled[..(scaled.Length / 2)], Late: scaled[^(scaled.Length / 2)..]))
            .ToList();
        if (halves.Count == 0 || halves.Any(launch => Medians.Of(launch.Early) < Medians.Of(launch.Late) * FallingBy))
        {
            return false;
        }

        var early = new Pragmastat.Sample([.. halves.SelectMany(launch => launch.Early)]);
        var late = new Pragmastat.Sample([.. halves.SelectMany(launch => launch.Late)]);
        return MannWhitneyTest.Instance.GetPValue(early, late, AlternativeHypothesis.Greater, Threshold.Zero)
            < FallingSignificance;
    }
}
