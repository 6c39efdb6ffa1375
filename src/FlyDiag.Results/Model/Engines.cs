namespace FlyDiag.Results.Model;

/// <summary>The names of the tools and formats from which a run's times can come.</summary>
public static class Engines
{
    /// <summary>The harness's own paired sampler, which measures over LSP.</summary>
    public const string Sampler = "flydiag";

    public const string BenchmarkDotNet = "benchmarkdotnet";

    public const string Csv = "csv";
}
