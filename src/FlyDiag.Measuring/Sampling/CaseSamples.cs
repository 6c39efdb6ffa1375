using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Sampling;

/// <summary>A sample as it was taken. Its observation may yet be corrected by a late publication.</summary>
internal sealed record TakenSample(int Launch, int Round, int Turn, Observation Observation)
{
    /// <summary>The wall time from the change until the harness was done with the sample.</summary>
    public TimeSpan Cost { get; } = Observation.Elapsed;

    public double FirstMs => Observation.First!.Value.TotalMilliseconds;

    public double TotalMs => Observation.Total.TotalMilliseconds;
}

/// <summary>What one subject's launches have shown of one case.</summary>
internal sealed class CaseSamples
{
    private const int Decimals = 4;

    private readonly List<(TakenSample Taken, bool Warmup)> samples = [];
    private long? peakMemory;
    private bool unsettled;

    public SubjectFailure? Failure { get; set; }

    public void AddLaunch(IEnumerable<TakenSample> taken, int warmupRounds, bool settled, long? peakMemoryBytes)
    {
        samples.AddRange(taken.Select(sample => (sample, sample.Round < warmupRounds)));
        peakMemory = new[] { peakMemory, peakMemoryBytes }.Max();
        unsettled |= !settled;
    }

    /// <summary>Null if the case was never reached.</summary>
    public CaseResult? Summarize(Subject subject, Case measured)
    {
        var counted = samples.Where(sample => !sample.Warmup).Select(sample => sample.Taken).ToList();
        if (Failure is not null || counted.Count == 0)
        {
            return Failure is null ? null : measured.ResultFor(subject.Name, subject.Fingerprint, Failure);
        }

        var stored = samples.Select(sample => Store(sample.Taken, sample.Warmup)).ToList();
        return measured.ResultFor(subject.Name, subject.Fingerprint) with
        {
            Samples = stored,
            SampleCount = counted.Count,
            FirstMs = Medians.Estimate(stored.Where(sample => !sample.Warmup).Select(sample => sample.FirstMs!.Value)),
            TotalMs = Medians.Estimate(stored.Where(sample => !sample.Warmup).Select(sample => sample.TotalMs)),
            Unsettled = unsettled || IsFalling(sample => sample.FirstMs) || IsFalling(sample => sample.TotalMs),
            CpuMs = Math.Round(counted.Average(sample => sample.Observation.CpuTime.TotalMilliseconds), Decimals),
            PeakMemoryBytes = peakMemory,
            Attribution = MedianAttribution([
                .. counted.Select(sample => sample.Observation.Attribution).OfType<Attribution>(),
            ]),
            Timeline = counted.OrderBy(sample => sample.TotalMs).ElementAt(counted.Count / 2).Observation.Timeline,
        };

        bool IsFalling(Func<TakenSample, double> time) =>
            Warmup.IsFalling(counted.GroupBy(sample => sample.Launch, time).Select(launch => launch.ToArray()));
    }

    private static Sample Store(TakenSample taken, bool warmup) =>
        new(
            taken.Launch,
            taken.Round,
            taken.Turn,
            warmup,
            Math.Round(taken.FirstMs, Decimals),
            Math.Round(taken.TotalMs, Decimals),
            taken.Observation.CpuTime.TotalMilliseconds
        );

    private static Attribution? MedianAttribution(List<Attribution> passes)
    {
        return passes.Count == 0
            ? null
            : new Attribution(By(pass => pass.PhasesMs), By(pass => pass.Counters), By(pass => pass.AnalyzersMs));

        Dictionary<string, double> By(Func<Attribution, IReadOnlyDictionary<string, double>> part) =>
            passes
                .SelectMany(part)
                .GroupBy(entry => entry.Key, entry => entry.Value)
                .ToDictionary(values => values.Key, values => Math.Round(Medians.Of(values), Decimals));
    }
}
