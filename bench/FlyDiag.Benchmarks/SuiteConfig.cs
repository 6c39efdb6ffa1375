using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Exporters.Json;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace FlyDiag.Benchmarks;

internal static class SuiteConfig
{
    /// <summary>Short enough that the whole suite takes minutes.</summary>
    private static readonly Job Usual = Job
        .Default.WithWarmupCount(2)
        .WithIterationCount(10)
        .WithIterationTime(TimeInterval.FromMilliseconds(150))
        .WithMinInvokeCount(1)
        .WithId("in-process")
        .AsDefault();

    /// <param name="jobIsChosen">BenchmarkDotNet ignores <c>--job</c> where there is a default job.</param>
    public static IConfig Create(bool jobIsChosen) =>
        (jobIsChosen ? DefaultConfig.Instance : DefaultConfig.Instance.AddJob(Usual))
            // In process whatever the job: a child for each case would compile Roslyn anew, and would need the checkout
            // as its current directory.
            .AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithUnrollFactor(1).AsMutator())
            .AddDiagnoser(MemoryDiagnoser.Default)
            .AddExporter(JsonExporter.Full);
}
