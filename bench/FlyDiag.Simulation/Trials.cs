using FlyDiag.Results.Model;

namespace FlyDiag.Simulation;

/// <summary>The questions that docs/method.md answers by simulation. Each is seeded.</summary>
internal static class Trials
{
    private const double SlowRunner = 1.4;

    /// <summary>Each side of each launch is faster or slower as a whole, by this standard deviation.</summary>
    public static Noise Varying(Noise noise, double spread) => noise with { LaunchSpread = spread };

    public static bool ClaimsChange(Comparison comparison) =>
        comparison
            .Results.Select(result => result.Verdict)
            .Concat(comparison.Overall.Select(result => result.Verdict))
            .Concat(comparison.Resources.Select(result => result.Verdict))
            .Any(verdict => verdict is Verdict.Slower or Verdict.Faster);

    public static async Task<List<Comparison>> CompareAsync(
        Noise noise,
        Func<CaseId, double> ratioOf,
        int count,
        int seed
    )
    {
        var machine = new SimulatedMachine(noise, seed);
        List<Comparison> comparisons = [];
        while (comparisons.Count < count)
        {
            comparisons.Add(await machine.CompareAsync(ratioOf));
        }

        return comparisons;
    }

    /// <summary>The nights that fail, on runners that differ by 40%.</summary>
    /// <param name="ratioOf">Of a night's commit to its parent.</param>
    public static async Task<List<int>> FailingNightsAsync(int count, Func<int, CaseId, double> ratioOf, int seed)
    {
        var machine = new SimulatedMachine(Noise.Recorded, seed);
        var nights = new SimulatedNights(machine);
        var runners = new Random(seed);
        var levels = Noise.Recorded.Cases.ToDictionary(one => one.Id, _ => 1.0);
        List<int> failing = [];
        for (var night = 0; night < count; night++)
        {
            var tonight = levels = levels.ToDictionary(
                level => level.Key,
                level => level.Value * ratioOf(night, level.Key)
            );
            machine.Slowness = runners.Next(2) == 0 ? 1 : SlowRunner;
            if ((await nights.NightAsync(id => tonight[id])).Count > 0)
            {
                failing.Add(night);
            }
        }

        return failing;
    }

    /// <summary>
    /// The most that a drift of 1% a night has added up to when a night fails, or the last night ends.
    /// </summary>
    public static double LargestDrift(List<int> failing, int nights)
    {
        List<int> ends = [0, .. failing, nights - 1];
        return Math.Pow(1.01, ends.Zip(ends.Skip(1), (from, to) => to - from).Max()) - 1;
    }

    /// <summary>The root mean square error of a launch's centre, over the recorded cases and metrics.</summary>
    public static double ErrorOf(Func<Pragmastat.Sample, double> centre, int pairs, int seed)
    {
        const int Draws = 500;
        var random = new Random(seed);
        var errors =
            from recorded in Noise.Recorded.Cases
            from metric in Enum.GetValues<Metric>()
            let logs = recorded.Pairs.Select(pair =>
                Math.Log(pair.Head.Of(metric)!.Value / pair.Base.Of(metric)!.Value)
            )
            let symmetric = logs.Concat(logs.Select(log => -log)).ToArray()
            from draw in Enumerable.Range(0, Draws)
            select Math.Pow(centre(new Pragmastat.Sample(random.GetItems(symmetric, pairs))), 2);
        return Math.Sqrt(errors.Average());
    }
}
