namespace FlyDiag.Results.Model;

public static class Engines
{
    /// <summary>The paired sampler, over LSP.</summary>
    public const string Sampler = "flydiag";

    public const string BenchmarkDotNet = "benchmarkdotnet";

    public const string Csv = "csv";
}
