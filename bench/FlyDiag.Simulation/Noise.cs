using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Results.Storage;

namespace FlyDiag.Simulation;

/// <summary>Two samples of equal code, taken back to back.</summary>
internal sealed record RecordedPair(Sample Base, Sample Head)
{
    public double RatioOf(MetricDefinition metric) =>
        metric.PairsOf(new LaunchSide([Base]), new LaunchSide([Head])).Select(pair => pair.Head / pair.Base).Single();
}

internal sealed record RecordedCase(CaseId Id, IReadOnlyList<RecordedPair> Pairs);

/// <summary>The pairs that a simulation draws from.</summary>
/// <param name="LaunchSpread">
/// The standard deviation of a factor that each launch of each side has on all its cases.
/// </param>
/// <param name="CaseSpread">The same for a further factor on each case.</param>
internal sealed record Noise(IReadOnlyList<RecordedCase> Cases, double LaunchSpread, double CaseSpread)
{
    /// <summary>The samples.csv of a default <c>compare</c> of this repository with itself.</summary>
    public static Noise Recorded { get; } = Read("recorded.csv");

    /// <summary>That of pyright with itself, on files of 100 and 1,000 lines. No constant was chosen on it.</summary>
    public static Noise Node { get; } =
        Read("recorded-node.csv") with
        {
            StartCost = TimeSpan.FromSeconds(20),
            PairCost = TimeSpan.FromMilliseconds(150),
        };

    /// <summary>About what starting and warming up two servers cost in the recording.</summary>
    public TimeSpan StartCost { get; init; } = TimeSpan.FromSeconds(11);

    /// <summary>The same for a pair, beside its two passes.</summary>
    public TimeSpan PairCost { get; init; } = TimeSpan.FromMilliseconds(20);

    // The samples hold neither, so each side's is drawn with about the spread that pyright's comparison showed.
    public double StartupSpread { get; init; } = 0.055;

    public double MemorySpread { get; init; } = 0.03;

    /// <summary>Cases whose every sample takes 100 ms.</summary>
    public static Noise None(params string[] cases)
    {
        var sample = new Sample(0, 0, 0, Warmup: false, 100, 100, CpuMs: 100) { BlankMs = 0 };
        return new Noise(
            [.. cases.Select(name => new RecordedCase(new CaseId("server", name), [new(sample, sample)]))],
            0,
            0
        )
        {
            StartupSpread = 0,
            MemorySpread = 0,
        };
    }

    private static Noise Read(string name)
    {
        using var reader = new StreamReader(typeof(Noise).Assembly.GetManifestResourceStream(name)!);
        var cases = SamplesCsv
            .Rows(reader.ReadToEnd())
            .Where(row => !row.Sample.Warmup)
            .GroupBy(row => new CaseId(row.Subject[..row.Subject.LastIndexOf(' ')], row.Case), row => row.Sample)
            .Select(samples => new RecordedCase(
                samples.Key,
                [
                    .. samples
                        .GroupBy(sample => (sample.Launch, sample.Round))
                        .Select(pair => new RecordedPair(pair.First(), pair.Last())),
                ]
            ))
            .ToList();

        // The variance that the pairs do not explain, given in equal parts to the two sides and the two kinds.
        var between = LaunchVariance.Shared(cases.SelectMany(_ => MetricCatalog.TimedHeadlines, LaunchesOf));
        var spread = Math.Sqrt(between.Variance / 4);
        return new Noise(cases, spread, spread);
    }

    private static List<LaunchRatio> LaunchesOf(RecordedCase recorded, MetricDefinition metric) =>
        [.. recorded.Pairs.GroupBy(pair => pair.Base.Launch, pair => pair.RatioOf(metric)).Select(LaunchRatio.Of)];
}
