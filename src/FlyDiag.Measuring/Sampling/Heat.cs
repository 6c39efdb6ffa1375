using System.Diagnostics;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// One case in one launch: the subjects take turns, first until they are warm and then for the record.
/// </summary>
internal sealed class Heat(Case measured, int launch, SamplingPlan plan)
{
    /// <summary>A case whose times go on falling for longer is flagged.</summary>
    private const int ColdRoundsAllowed = 16;

    private readonly List<Lane> lanes = [];
    private int rounds;

    public async Task RunAsync(IReadOnlyList<Contestant> contestants, CancellationToken cancellation)
    {
        await BeginAsync(contestants, cancellation);
        while (lanes.Any(lane => lane.Contestant.WarmedUp is null))
        {
            await RoundAsync(cancellation);
            lanes.ForEach(lane => lane.Contestant.JudgeWarmup(lane.Taken));
        }

        var warmup = rounds;
        var cold = 0;
        for (var spent = Stopwatch.StartNew(); lanes.Count > 0 && !IsEnough(rounds - warmup - cold, spent.Elapsed); )
        {
            await RoundAsync(cancellation);

            // Whole rounds are dropped and made up for, so that what is left stays paired.
            cold = Math.Clamp(
                lanes.Select(lane => ColdStartOf(lane, warmup)).DefaultIfEmpty().Max(),
                cold,
                ColdRoundsAllowed
            );
        }

        foreach (var lane in lanes)
        {
            var peakMemory = lane.Contestant.ReadPeakMemory();
            if (await lane.Contestant.TryAsync(measured, () => lane.Driver.CloseAsync(cancellation), cancellation))
            {
                var settled = lane.Contestant.WarmedUp == true && ColdStartOf(lane, warmup) <= cold;
                lane.Contestant.TallyOf(measured).AddLaunch(lane.Taken, warmup + cold, settled, peakMemory);
            }
        }
    }

    private async Task BeginAsync(IReadOnlyList<Contestant> contestants, CancellationToken cancellation)
    {
        var beginnings = new Dictionary<Contestant, Task<CaseDriver?>>();
        foreach (var contestant in BalancedOrder.Of(contestants, launch))
        {
            beginnings[contestant] = contestant.BeginAsync(measured, cancellation);
            if (!plan.StartTogether)
            {
                await beginnings[contestant];
            }
        }

        var drivers = await Task.WhenAll(contestants.Select(contestant => beginnings[contestant]));
        lanes.AddRange(
            contestants
                .Zip(drivers)
                .Where(begun => begun.Second is not null)
                .Select(begun => new Lane(begun.First, begun.Second!))
        );
    }

    private async Task RoundAsync(CancellationToken cancellation)
    {
        var marker = Marker.New();
        foreach (var (turn, lane) in BalancedOrder.Of([.. lanes], rounds + launch).Index())
        {
            if (!await lane.Contestant.TryAsync(measured, SampleAsync, cancellation))
            {
                lanes.Remove(lane);
            }

            async Task SampleAsync() =>
                lane.Taken.Add(new Taken(launch, rounds, turn, await lane.Driver.SampleAsync(marker, cancellation)));
        }

        rounds++;
    }

    private static int ColdStartOf(Lane lane, int warmup) =>
        Warmup.ColdStartLength([.. lane.Taken.Skip(warmup).Select(taken => (taken.FirstMs, taken.TotalMs))]);

    private bool IsEnough(int counted, TimeSpan spent) =>
        counted >= plan.LeastRounds
        && counted % lanes.Count == 0
        && (counted >= plan.MostRounds || spent >= plan.Budget * lanes.Count || IsPrecise(counted));

    private bool IsPrecise(int counted)
    {
        return plan.Precision > 0 && IsNarrow(taken => taken.TotalMs) && IsNarrow(taken => taken.FirstMs);

        bool IsNarrow(Func<Taken, double> time) =>
            lanes
                .Skip(1)
                .Select(lane =>
                    Medians.Estimate(
                        lane.Taken.Zip(lanes[0].Taken, (own, baseline) => time(own) / time(baseline)).TakeLast(counted)
                    )
                )
                .All(ratio => ratio.High / ratio.Low <= 1 + plan.Precision);
    }

    private sealed record Lane(Contestant Contestant, CaseDriver Driver)
    {
        public List<Taken> Taken { get; } = [];
    }
}
