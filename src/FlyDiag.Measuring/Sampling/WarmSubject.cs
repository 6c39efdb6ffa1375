using System.Diagnostics;
using FlyDiag.Measuring.Processes;
using FlyDiag.Measuring.Scenarios;

namespace FlyDiag.Measuring.Sampling;

/// <summary>A subject that has been warmed up on one case, with the operations that a profiler needs.</summary>
internal sealed class WarmSubject(ChildProcess process, Func<Task<Observation>> sample)
{
    private const int SamplesToFindWorker = 2;

    public int ProcessId => process.Id;

    /// <summary>Runs the scenario once, and returns when its timed part began and ended.</summary>
    public async Task<(DateTime StartUtc, DateTime EndUtc)> SampleAsync()
    {
        var observation = await sample();
        var now = DateTime.UtcNow;
        return (now - Stopwatch.GetElapsedTime(observation.FirstKey), now - observation.Elapsed + observation.Total);
    }

    /// <summary>
    /// Returns the id of the process that uses the most CPU during samples. Many servers consist of a thin parent and a
    /// child that does the work.
    /// </summary>
    public async Task<int> FindWorkerAsync()
    {
        var before = process.Tree.CpuTimeOfEach();
        for (var count = 0; count < SamplesToFindWorker; count++)
        {
            await sample();
        }

        return process
            .Tree.CpuTimeOfEach()
            .OrderByDescending(member => member.Value - before.GetValueOrDefault(member.Key))
            .Select(member => member.Key)
            .FirstOrDefault(process.Id);
    }
}
