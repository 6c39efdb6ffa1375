using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Nightly;

namespace FlyDiag.Simulation;

/// <summary>The questions that docs/checks.md answers by simulation. Each is seeded.</summary>
internal static class Trials
{
    private const double SlowRunner = 1.4;

    /// <summary>Each side of each launch is faster or slower as a whole, by this standard deviation.</summary>
    public static Noise Varying(Noise noise, double spread) => noise with { LaunchSpread = spread };

    public static bool ClaimsChange(PairedComparison comparison) => comparison.Verdicts.Any(one => one.IsChange);

    public static bool FindsStall(PairedComparison comparison) =>
        comparison.Verdicts.Any(one => one is { Metric: "slow_passes", Verdict: Verdict.Slower });

    /// <param name="before">By default as recorded.</param>
    public static async Task<List<PairedComparison>> CompareAsync(
        Noise noise,
        Func<CaseId, Behaviour> head,
        int count,
        int seed,
        Behaviour? before = null
    )
    {
        var machine = new SimulatedMachine(noise, seed);
        List<PairedComparison> comparisons = [];
        while (comparisons.Count < count)
        {
            comparisons.Add(await machine.CompareAsync(head, before: before));
        }

        return comparisons;
    }

    /// <summary>The share of comparisons that call a total the same which is just past the threshold.</summary>
    public static async Task<double> FalselySameAsync(Noise noise, int count, int seed) =>
        (await CompareAsync(noise, _ => 1.051, count, seed))
            .SelectMany(comparison => comparison.Verdicts)
            .Where(one => one is { Case: not null, Metric: "total" })
            .Average(one => one.Verdict == Verdict.Same ? 1 : 0);

    /// <summary>One commit a night, on runners that differ by 40%.</summary>
    /// <param name="ratioOf">Of a night's commit to its parent.</param>
    public static async Task<List<NightSummary>> NightsAsync(
        Noise noise,
        int count,
        Func<int, CaseId, double> ratioOf,
        int seed
    )
    {
        var machine = new SimulatedMachine(noise, seed);
        var nights = new SimulatedNights(machine);
        var runners = new Random(seed);
        var levels = noise.Cases.ToDictionary(one => one.Id, _ => 1.0);
        List<NightSummary> told = [];
        for (var night = 0; night < count; night++)
        {
            var tonight = levels = levels.ToDictionary(
                level => level.Key,
                level => level.Value * ratioOf(night, level.Key)
            );
            machine.Slowness = runners.Next(2) == 0 ? 1 : SlowRunner;
            told.Add(await nights.NightAsync(id => tonight[id]));
        }

        return told;
    }

    public static List<int> Failing(List<NightSummary> nights) =>
        [.. nights.Index().Where(night => night.Item.HasRegression).Select(night => night.Index)];

    /// <summary>In how many of these histories a loss of 8% after a gain of 4% fails its night or the next.</summary>
    public static async Task<int> LossesAfterGainsAsync(Noise noise, int count, int seed)
    {
        double[] steps = [1, 0.96, 1.08, 1];
        var found = 0;
        for (var trial = 0; trial < count; trial++)
        {
            var nights = await NightsAsync(
                noise,
                steps.Length,
                (night, id) => id.Subject == noise.Cases[^1].Id.Subject ? steps[night] : 1,
                (seed * count) + trial
            );
            found += Failing(nights) is [2 or 3] ? 1 : 0;
        }

        return found;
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
    public static double ErrorOf(Noise noise, Func<Pragmastat.Sample, double> centre, int pairs, int seed)
    {
        const int Draws = 500;
        var random = new Random(seed);
        var errors =
            from recorded in noise.Cases
            from metric in MetricCatalog.TimedHeadlines
            let logs = recorded.Pairs.Select(pair => Math.Log(pair.RatioOf(metric)))
            let symmetric = logs.Concat(logs.Select(log => -log)).ToArray()
            from draw in Enumerable.Range(0, Draws)
            select Math.Pow(centre(new Pragmastat.Sample(random.GetItems(symmetric, pairs))), 2);
        return Math.Sqrt(errors.Average());
    }
}
