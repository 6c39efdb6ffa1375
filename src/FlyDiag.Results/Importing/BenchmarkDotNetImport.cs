using System.Globalization;
using System.Text.RegularExpressions;
using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using Benchmark = FlyDiag.Results.Importing.BenchmarkDotNetReport.Benchmark;

namespace FlyDiag.Results.Importing;

/// <summary>Converts one BenchmarkDotNet report into one run.</summary>
internal static partial class BenchmarkDotNetImport
{
    private const double NanosecondsPerMs = 1e6;

    public static Run Read(string path, string text, ImportDefaults defaults) =>
        Read(path, BenchmarkDotNetReport.Parse(path, text), defaults);

    public static Run Read(string path, BenchmarkDotNetReport report, ImportDefaults defaults)
    {
        var entries = report.Benchmarks!.Select(benchmark =>
            benchmark is { Method: not null } or { FullName: not null }
                ? EntryOf(benchmark)
                : throw new InputException($"{path}: a benchmark has neither \"Method\" nor \"FullName\"")
        );

        // The benchmarks First and Total of one job are combined into one result. If a report repeats them, the n-th
        // First goes with the n-th Total.
        var combined = entries
            .GroupBy(entry => (entry.Result.Subject, entry.Result.Case, entry.Result.Fingerprint, entry.Metric))
            .SelectMany(repeats => repeats.Index())
            .GroupBy(repeat => (repeat.Item.Result, repeat.Index), repeat => repeat.Item)
            .Select(pair =>
                Combine(
                    pair.FirstOrDefault(entry => entry.Metric == Metric.First),
                    pair.FirstOrDefault(entry => entry.Metric == Metric.Total)
                )
            );

        // Where several jobs would produce results with the same name, the later results are numbered.
        var results = combined
            .GroupBy(result => (result.Subject, result.Case))
            .SelectMany(sameName =>
                sameName.Select(
                    (result, index) => index == 0 ? result : result with { Subject = $"{result.Subject} ({index + 1})" }
                )
            );
        return new Run
        {
            Id = Importer.Unnamed,
            Started = DateTimeOffset.UtcNow,
            Engine = Engines.BenchmarkDotNet,
            Commit = defaults.Commit,
            Machine = defaults.MeasuredHere
                ? defaults.Machine
                : BenchmarkDotNetMachine.Of(report.HostEnvironmentInfo, defaults.Machine),
            Results = [.. results],
        };
    }

    private static Entry EntryOf(Benchmark benchmark)
    {
        var (job, settings) = JobOf(benchmark);
        var name = benchmark.FullName
            ?? string.Join('.', new[] { benchmark.Namespace, benchmark.Type, benchmark.Method }.OfType<string>())
                + (string.IsNullOrEmpty(benchmark.Parameters) ? "" : $"({benchmark.Parameters})");
        var result = new CaseResult
        {
            Subject = job,
            Case = name,
            Fingerprint = Fingerprints.Of(settings),
            Status = CaseStatus.Ok,
        };
        return AsPipelineCase(benchmark, result) is { } pipeline
            ? new Entry(pipeline, Enum.Parse<Metric>(benchmark.Method!), benchmark)
            : new Entry(result, Metric.Total, benchmark);
    }

    /// <summary>
    /// Renames a benchmark of the suite in bench/ to the sampler's subject and case, so that the two can be compared:
    /// that suite measures the sampler's own cases. Returns null for any other benchmark.
    /// </summary>
    private static CaseResult? AsPipelineCase(Benchmark benchmark, CaseResult result)
    {
        var parameters = (benchmark.Parameters ?? "")
            .Split('&')
            .Select(parameter => parameter.Split('=', 2))
            .ToLookup(parts => parts[0], parts => parts[^1]);
        return
            benchmark is { Type: "PipelineBenchmarks", Method: "First" or "Total" }
            && parameters.Count == 4
            && parameters["Pipeline"].FirstOrDefault() is { } pipeline
            && parameters["Shape"].FirstOrDefault() is { } shape
            && parameters["Scenario"].FirstOrDefault()?.ToLowerInvariant() is { } scenario
            && int.TryParse(
                parameters["Lines"].FirstOrDefault(),
                NumberStyles.None,
                CultureInfo.InvariantCulture,
                out var lines
            )
            ? result with
            {
                Subject = pipeline,
                Case = $"csharp/{shape}/{lines}/{scenario}",
                Language = "csharp",
                Shape = shape,
                Lines = lines,
                Scenario = scenario,
            }
            : null;
    }

    /// <summary>Returns the job's name, and those of its settings that change what is measured.</summary>
    private static (string Name, string Settings) JobOf(Benchmark benchmark)
    {
        var display = benchmark.DisplayInfo ?? "";
        var title = $"{benchmark.Type}.{benchmark.MethodTitle ?? benchmark.Method}: ";
        var job = Job()
            .Match(
                display.StartsWith(title, StringComparison.Ordinal)
                    ? display[title.Length..]
                    : display.Split(": ", 2)[^1]
            );
        var settings = string.Join(
            ", ",
            job.Groups["settings"].Value.Split(", ").Where(setting => !SamplingSetting().IsMatch(setting))
        );
        var name = job.Groups["name"].Value;
        if (!GeneratedJobName().IsMatch(name))
        {
            return (name, settings);
        }

        return (settings.Length > 0 ? settings : "DefaultJob", settings);
    }

    private static CaseResult Combine(Entry? first, Entry? total)
    {
        var main = (total ?? first)!;
        if (new[] { first, total }.FirstOrDefault(entry => entry is { Estimate: null }) is { } failed)
        {
            return main.Result with
            {
                Status = CaseStatus.Crashed,
                Detail = $"BenchmarkDotNet has no result for {failed.Benchmark.Method}; see its log",
            };
        }

        var (none, firsts) = (new Dictionary<string, double>(), first?.Times ?? []);
        return main.Result with
        {
            SampleCount = main.Times.Length > 0 ? main.Times.Length : main.Benchmark.Statistics!.N ?? 0,
            FirstMs = first?.Estimate,
            TotalMs = total?.Estimate,
            Samples =
            [
                .. (total?.Times ?? []).Select(
                    (time, round) => new Sample(0, round, 0, false, round < firsts.Length ? firsts[round] : null, time)
                ),
            ],
            Attribution = main.Benchmark.Memory?.BytesAllocatedPerOperation is { } bytes
                ? new Attribution(none, new Dictionary<string, double> { ["allocated_bytes"] = bytes }, none)
                : null,
        };
    }

    [GeneratedRegex(
        @"\A(?<name>.*?)(\((?<settings>\w+=.*?)\))?( \[.*)?\z",
        RegexOptions.Singleline | RegexOptions.NonBacktracking
    )]
    private static partial Regex Job();

    /// <summary>
    /// Matches an empty name, or a name that BenchmarkDotNet generated. Such names differ between its versions.
    /// </summary>
    [GeneratedRegex(@"\A(Job-[A-Z]{6})?\z")]
    private static partial Regex GeneratedJobName();

    /// <summary>Matches a setting that changes only how samples are taken, and not what is measured.</summary>
    [GeneratedRegex(
        @"\A((Min|Max)?(Warmup)?(Iteration|Warmup|Launch|Invocation|Invoke|Target)(Count|Time)|UnrollFactor|Max(Relative|Absolute)Error)="
    )]
    private static partial Regex SamplingSetting();

    /// <summary>One benchmark of the report, with the result and the metric that it supplies.</summary>
    /// <param name="Result">The result with its names, but still without times.</param>
    private sealed record Entry(CaseResult Result, Metric Metric, Benchmark Benchmark)
    {
        public double[] Times => Array.ConvertAll(Benchmark.Statistics?.OriginalValues ?? [], ToMs);

        public Estimate? Estimate =>
            Benchmark.Statistics switch
            {
                { OriginalValues.Length: > 0 } => Medians.Estimate(Times),
                { Median: { } median } summary => new Estimate(
                    ToMs(median),
                    ToMs(summary.Min ?? median),
                    ToMs(summary.Max ?? median)
                ),
                _ => null,
            };

        // Subtracting the overhead can leave an empty method slightly below zero.
        private static double ToMs(double nanoseconds) => Math.Max(0, nanoseconds) / NanosecondsPerMs;
    }
}
