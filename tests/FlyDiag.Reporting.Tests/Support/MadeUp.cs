using System.Globalization;
using FlyDiag.Results;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Reporting.Tests.Support;

/// <summary>Seeded run data with known times. None of it is a measurement.</summary>
internal static class MadeUp
{
    public static readonly MachineInfo Laptop = new("aaaaaaaaaaaa", "Example CPU 9000", 8, "Linux x64", ".NET 10");
    public static readonly MachineInfo Server = new("bbbbbbbbbbbb", "Example Xeon", 2, "Windows x64", ".NET 10", "ci");
    public static readonly string[] Pipelines = ["per-element", "file-scoped"];
    public static readonly string[] Scenarios = ["open", "edit"];

    public static readonly string[] QuickCases =
    [
        .. Cases("csharp", ["plain"], [100, 1000, 10000]),
        "csharp/late-error/1000/open",
        "csharp/file-suppressed/1000/edit",
    ];

    public static readonly string[] FullCases =
    [
        .. Cases(
            "csharp",
            ["plain", "late-error", "deep", "one-class", "many-warnings", "suppressed", "file-suppressed"],
            [100, 1000, 10000, 50000]
        ),
    ];

    private static readonly DateTimeOffset Epoch = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static IEnumerable<string> Cases(string language, string[] shapes, int[] sizes) =>
        from shape in shapes
        from lines in sizes
        from scenario in Scenarios
        select $"{language}/{shape}/{lines}/{scenario}";

    public static string Hash(int number) => Fingerprints.Of(number) + new string('0', 28);

    /// <summary>The commit at this place of a straight history.</summary>
    public static CommitInfo Commit(int number = 0) =>
        new()
        {
            Id = Hash(number),
            Parents = number == 0 ? [] : [Hash(number - 1)],
            Title = $"Change number {number}",
            Date = Epoch.AddDays(number),
            Depth = number + 1,
            Remote = "https://example.com/team/repo",
        };

    public static Run Run(IEnumerable<CaseResult> results, CommitInfo commit = null, int minute = 0)
    {
        var started = (commit?.Date ?? Epoch).AddMinutes(minute);
        var list = results.ToList();
        return new Run
        {
            Id = Results.Model.Run.NewId(started),
            Started = started,
            Engine = Engines.Sampler,
            Commit = commit ?? Commit(),
            Machine = Laptop,
            Results = list,
            Subjects =
            [
                .. list.DistinctBy(result => result.Subject)
                    .Select(
                        (result, index) =>
                            new SubjectInfo
                            {
                                Name = result.Subject,
                                Language = result.Language ?? "",
                                Server = "example 1.0",
                                Diagnostics = "push",
                                Sync = "incremental",
                                StartupMs = [1000 + (300 * index), 1100 + (300 * index), 1200 + (300 * index)],
                                PeakMemoryBytes = (200L + (50 * index)) << 20,
                            }
                    ),
            ],
        };
    }

    /// <summary>
    /// Every subject on every case. A "file-scoped" streams where the shape lets it; each later subject is a little
    /// slower in total.
    /// </summary>
    public static IEnumerable<CaseResult> Grid(IEnumerable<string> cases, string[] subjects, int seed = 0) =>
        from name in cases
        from subject in subjects.Index()
        let total = (2 + (0.08 * (Bare("", name).Lines ?? 500))) * (1 + (0.2 * subject.Index * (subject.Index - 1)))
        let streams = subject.Item.EndsWith("file-scoped", StringComparison.Ordinal)
            && !name.Contains("file-suppressed")
            && !name.Contains("late-error")
        select Result(
            subject.Item,
            name,
            !streams ? 0.95 * total
                : name.EndsWith("edit", StringComparison.Ordinal) ? 3
                : 2 + (total / 20),
            total,
            noise: 0.08,
            seed
        );

    public static CaseResult Result(
        string subject,
        string name,
        double first,
        double total,
        double noise = 0,
        int seed = 0
    )
    {
        var random = new Random(
            int.Parse(Fingerprints.Of(subject, name, seed)[..7], NumberStyles.HexNumber, CultureInfo.InvariantCulture)
        );
        var samples = Enumerable
            .Range(0, 12)
            .Select(round => (round, factor: 1 + (noise * (random.NextDouble() - 0.5))))
            .Select(sample => new Sample(
                0,
                sample.round,
                0,
                Warmup: false,
                first * sample.factor,
                total * sample.factor
            ))
            .ToList();
        return Bare(subject, name) with
        {
            SampleCount = samples.Count,
            Samples = samples,
            FirstMs = Medians.Estimate(samples.Select(sample => sample.FirstMs.Value)),
            TotalMs = Medians.Estimate(samples.Select(sample => sample.TotalMs)),
            CpuMs = 1.1 * total,
            PeakMemoryBytes = 150L << 20,
            Timeline =
                first > 0.9 * total
                    ? [new(first, 1), new(total, 20)]
                    :
                    [
                        .. Enumerable
                            .Range(0, 10)
                            .Select(step => new TimelinePoint(first + (step * (total - first) / 9), 2 * (step + 1))),
                    ],
            Attribution = new(
                new Dictionary<string, double>
                {
                    ["parse"] = 0.05 * total,
                    ["analysis"] = 0.8 * total,
                    ["walk"] = 0.04 * total,
                    ["quick_fixes"] = 0.1 * total,
                    ["publishing"] = 0.01 * total,
                },
                new Dictionary<string, double>
                {
                    ["climbs"] = 12345,
                    ["parent_hops"] = 98765,
                    ["cache_lookups"] = 12345,
                    ["allocated_bytes"] = 5 << 20,
                    ["gc_count"] = 2,
                    ["gc_pause_ms"] = 1.25,
                },
                new Dictionary<string, double>()
            ),
        };
    }

    public static CaseResult Failed(string subject, string name, CaseStatus status = CaseStatus.Crashed) =>
        Bare(subject, name) with
        {
            Status = status,
            Detail = "the server exited with code 134",
            StderrTail = "Unhandled exception.\n   at Server.Main()",
        };

    /// <summary>A measurement that took 100 ms before.</summary>
    public static ComparisonResult Compared(
        string name,
        Metric metric,
        Verdict verdict,
        double ratio,
        double spread = 0.02
    ) =>
        new("file-scoped", name, metric, verdict)
        {
            Ratio = new(ratio, ratio * (1 - spread), ratio * (1 + spread)),
            BaseMs = new(100, 99, 101),
            HeadMs = new(100 * ratio, 99 * ratio, 101 * ratio),
            Pairs = 30,
        };

    private static CaseResult Bare(string subject, string name)
    {
        var bare = new CaseResult
        {
            Subject = subject,
            Case = name,
            Fingerprint = "0123456789ab",
            Status = CaseStatus.Ok,
        };
        return name.Split('/') is [var language, var shape, var size, var scenario] && int.TryParse(size, out var lines)
            ? bare with
            {
                Language = language,
                Shape = shape,
                Lines = lines,
                Scenario = scenario,
            }
            : bare;
    }
}
