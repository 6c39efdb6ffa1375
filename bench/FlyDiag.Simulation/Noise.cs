using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Results.Storage;

namespace FlyDiag.Simulation;

/// <summary>Two samples of equal code, taken back to back.</summary>
internal sealed record RecordedPair(Sample Base, Sample Head);

internal sealed record RecordedCase(CaseId Id, IReadOnlyList<RecordedPair> Pairs);

/// <summary>The pairs that a simulation draws from.</summary>
/// <param name="LaunchSpread">
/// The standard deviation of a factor that each launch of each side has on all its cases.
/// </param>
/// <param name="CaseSpread">The same for a further factor on each case.</param>
internal sealed record Noise(IReadOnlyList<RecordedCase> Cases, double LaunchSpread, double CaseSpread)
{
    /// <summary>The samples.csv of a default <c>compare</c> of this repository with itself.</summary>
    public static Noise Recorded { get; } = Read();

    /// <summary>One case whose every sample takes 100 ms.</summary>
    public static Noise None(params string[] cases)
    {
        var sample = new Sample(0, 0, 0, Warmup: false, 100, 100);
        return new Noise(
            [.. cases.Select(name => new RecordedCase(new CaseId("server", name), [new(sample, sample)]))],
            0,
            0
        );
    }

    private static Noise Read()
    {
        using var reader = new StreamReader(typeof(Noise).Assembly.GetManifestResourceStream("recorded.csv")!);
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
        var between = LaunchVariance.Shared(cases.SelectMany(_ => Enum.GetValues<Metric>(), LaunchesOf));
        var spread = Math.Sqrt(between.Variance / 4);
        return new Noise(cases, spread, spread);
    }

    private static List<LaunchRatio> LaunchesOf(RecordedCase recorded, Metric metric) =>
        [
            .. recorded
                .Pairs.GroupBy(
                    pair => pair.Base.Launch,
                    pair => pair.Head.Of(metric)!.Value / pair.Base.Of(metric)!.Value
                )
                .Select(LaunchRatio.Of),
        ];
}
