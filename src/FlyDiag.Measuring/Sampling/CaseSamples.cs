using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Sampling;

/// <summary>Collects one subject's samples of one case over all launches, and summarises them as a result.</summary>
internal sealed class CaseSamples
{
    private const int Decimals = 4;
    private const int MostNotes = 3;

    private readonly List<LaunchSamples> launches = [];

    public SubjectFailure? Failure { get; set; }

    public void Add(LaunchSamples launch) => launches.Add(launch);

    /// <summary>Returns the case's result, or null if the case was never reached.</summary>
    /// <param name="launch">The one launch to summarise, or null for all of them.</param>
    public CaseResult? Summarize(Subject subject, Case measured, IReadOnlyList<Flag> flags, int? launch = null)
    {
        var chosen = launches.FindAll(samples => launch is null || samples.Launch == launch);
        var warm = chosen.SelectMany(samples => samples.AfterWarmup).ToList();
        if (Failure is not null)
        {
            return measured.ResultFor(subject.Name, subject.Fingerprint, Failure);
        }

        if (warm.Count == 0)
        {
            return null;
        }

        var stored = chosen
            .SelectMany(
                samples => samples.Taken,
                (samples, taken) => Store(taken, warmup: taken.Round < samples.WarmupRounds)
            )
            .ToList();
        var blanks = stored.Where(sample => !sample.Warmup).Select(sample => sample.BlankMs).OfType<double>().ToList();
        var typical = warm.OrderBy(sample => sample.TotalMs).ElementAt(warm.Count / 2).Observation;
        return measured.ResultFor(subject.Name, subject.Fingerprint) with
        {
            Flags = [.. flags, .. SampleFlags.Of(ScenarioCatalog.Of(measured.Scenario), warm)],
            Method = subject.TimingMethod,
            BlankMs = blanks.Count > 0 ? Medians.Estimate(blanks) : null,
            Burst = typical.Screen.BurstUpTo(typical.Started),
            Metrics = MetricCatalog.ValuesOf(
                chosen.ConvertAll(samples => new LaunchSide(
                    stored.FindAll(sample => sample.Launch == samples.Launch && !sample.Warmup),
                    samples.PeakMemoryBytes
                ))
            ),
            Samples = stored,
            SampleCount = warm.Count,
            FirstMs = Medians.Estimate(stored.Where(sample => !sample.Warmup).Select(sample => sample.FirstMs!.Value)),
            TotalMs = Medians.Estimate(stored.Where(sample => !sample.Warmup).Select(sample => sample.TotalMs)),
            Unsettled =
                chosen.Any(samples => !samples.Settled)
                || IsFalling(sample => sample.FirstMs)
                || IsFalling(sample => sample.TotalMs),
            CpuMs = Math.Round(warm.Average(sample => sample.Observation.CpuTime.TotalMilliseconds), Decimals),
            PeakMemoryBytes = chosen.Max(samples => samples.PeakMemoryBytes),
            Attribution = MedianAttribution([
                .. warm.Select(sample => sample.Observation.Attribution).OfType<Attribution>(),
            ]),
            Timeline = typical.Timeline,
        };

        bool IsFalling(Func<TakenSample, double> time) =>
            Warmup.IsFalling(chosen.Select(samples => samples.AfterWarmup.Select(time).ToArray()));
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
        foreach (var (column, value) in observation.Readings)
        {
            readings[column] = value;
        }

        return readings;
    }

    /// <summary>
    /// Returns the median of each figure that the subject reported about its passes. A figure whose name ends in
    /// <c>_passes</c> is 1 for a pass of that kind and otherwise 0, so it is summed instead.
    /// </summary>
    private static Attribution? MedianAttribution(List<Attribution> passes)
    {
        return passes.Count == 0
            ? null
            : new Attribution(
                Combine(pass => pass.PhasesMs),
                Combine(pass => pass.Counters),
                Combine(pass => pass.AnalyzersMs)
            )
            {
                Notes = [.. passes.SelectMany(pass => pass.Notes).Distinct().Take(MostNotes)],
            };

        Dictionary<string, double> Combine(Func<Attribution, IReadOnlyDictionary<string, double>> part) =>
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
