using BenchmarkDotNet.Attributes;
using FlyDiag.Highlighting;

namespace FlyDiag.Benchmarks;

/// <summary>
/// What a pass pays for reporting its phases: one start and stop, and at most three phase changes for each diagnostic.
/// </summary>
public class AttributionBenchmarks
{
    private PassTrace trace = new();

    [Benchmark]
    public void StartAndStop()
    {
        trace = new PassTrace();
        trace.Stop();
    }

    [Benchmark]
    public void EnterAndLeavePhase() => trace.Enter(Phase.Publishing).Dispose();
}
