using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Sampling;

/// <summary>What one subject's launches have shown of one case.</summary>
internal sealed class CaseSamples
{
    private const int Decimals = 4;
    private const int MostNotes = 3;

    private readonly List<LaunchSamples> launches = [];

    public SubjectFailure? Failure { get; set; }

    public void Add(LaunchSamples launch) => launches.Add(launch);

    /// <summary>Null if the case was never reached.</summary>
    /// <param name="launch">Only this launch; by default all.</param>
    public CaseResult? Summarize(Subject subject, Case measured, IReadOnlyList<Flag> flags, int? launch = null)
    {
        var chosen = launches.FindAll(one => launch is null || one.Launch == launch);
        var counted = chosen.SelectMany(one => one.Counted).ToList();
        if (Failure is not null || counted.Count == 0)
        {
            return Failure is null ? null : measured.ResultFor(subject.Name, subject.Fingerprint, Failure);
        }

        var stored = chosen
            .SelectMany(one => one.Taken, (one, taken) => Store(taken, warmup: taken.Round < one.WarmupRounds))
            .ToList();
        var blanks = stored.Where(sample => !sample.Warmup).Select(sample => sample.BlankMs).OfType<double>().ToList();
        var typical = counted.OrderBy(sample => sample.TotalMs).ElementAt(counted.Count / 2).Observation;
        return measured.ResultFor(subject.Name, subject.Fingerprint) with
        {
            Flags = [.. flags, .. SampleFlags.Of(counted)],
            Method = subject.TimingMethod,
            BlankMs = blanks.Count > 0 ? Medians.Estimate(blanks) : null,
            Burst = typical.Screen.BurstUpTo(typical.Started),
            Metrics = MetricCatalog.ValuesOf(
                chosen.ConvertAll(one => new LaunchSide(
                    stored.FindAll(sample => sample.Launch == one.Launch && !sample.Warmup),
                    one.PeakMemoryBytes
                ))
            ),
            Samples = stored,
            SampleCount = counted.Count,
            FirstMs = Medians.Estimate(stored.Where(sample => !sample.Warmup).Select(sample => sample.FirstMs!.Value)),
            TotalMs = Medians.Estimate(stored.Where(sample => !sample.Warmup).Select(sample => sample.TotalMs)),
            Unsettled =
                chosen.Any(one => !one.Settled)
                || IsFalling(sample => sample.FirstMs)
                || IsFalling(sample => sample.TotalMs),
            CpuMs = Math.Round(counted.Average(sample => sample.Observation.CpuTime.TotalMilliseconds), Decimals),
            PeakMemoryBytes = chosen.Max(one => one.PeakMemoryBytes),
            Attribution = MedianAttribution([
                .. counted.Select(sample => sample.Observation.Attribution).OfType<Attribution>(),
            ]),
            Timeline = typical.Timeline,
        };

        bool IsFalling(Func<TakenSample, double> time) =>
            Warmup.IsFalling(chosen.Select(one => one.Counted.Select(time).ToArray()));
    }

    private static Sample Store(TakenSample taken, bool warmup) =>
        new(
            taken.Launch,
            taken.Round,
            taken.Turn,
            warmup,
            Math.Round(taken.FirstMs, Decimals),
            Math.Round(taken.TotalMs, Decimals),
            Math.Round(taken.Observation.CpuTime.TotalMilliseconds, Decimals)
        )
        {
            BlankMs = taken.Observation.Screen.Blank is { } blank
                ? Math.Round(blank.TotalMilliseconds, Decimals)
                : null,
            Readings = ReadingsOf(taken.Observation) is { Count: > 0 } readings ? readings : null,
        };

    private static Dictionary<string, double> ReadingsOf(Observation observation)
    {
        var readings = observation.Replies.ToDictionary(
            reply => MetricCatalog.Of(reply.Key).Column,
            reply => Math.Round(reply.Value.TotalMilliseconds, Decimals)
        );
        if (observation.ResidentBytes is { } bytes)
        {
            readings[Leak.Resident] = bytes;
        }

        return readings;
    }

    private static Attribution? MedianAttribution(List<Attribution> passes)
    {
        return passes.Count == 0
            ? null
            : new Attribution(By(pass => pass.PhasesMs), By(pass => pass.Counters), By(pass => pass.AnalyzersMs))
            {
                Notes = [.. passes.SelectMany(pass => pass.Notes).Distinct().Take(MostNotes)],
            };

        Dictionary<string, double> By(Func<Attribution, IReadOnlyDictionary<string, double>> part) =>
            passes
                .SelectMany(part)
                .GroupBy(entry => entry.Key, entry => entry.Value)
                .ToDictionary(
                    values => values.Key,
                    values =>
                        values.Key.EndsWith("_passes", StringComparison.Ordinal)
                            ? values.Sum()
                            : Math.Round(Medians.Of(values), Decimals)
                );
    }
}
