using FlyDiag.Input;

namespace FlyDiag.Profiling;

/// <summary>Records another .NET process with EventPipe's sample profiler.</summary>
public static class Profiler
{
    /// <summary>
    /// Records while <paramref name="work"/> runs, and writes a file for speedscope. Waiting threads are left out of
    /// both the file and the result.
    /// </summary>
    /// <returns>The methods, ordered by their own time, hottest first.</returns>
    /// <exception cref="InputException">
    /// The process is not .NET, has diagnostics switched off, or ended while it was recorded.
    /// </exception>
    public static async Task<IReadOnlyList<HotMethod>> RecordAsync(
        int processId,
        Func<Task> work,
        string speedscopePath,
        CancellationToken cancellation
    )
    {
        using var recording = new Recording();
        var stacks = SampledStack.Sum(
            await new EventPipeRecorder(processId).RecordAsync(work, recording.Scratch, cancellation),
            per: 1
        );
        SpeedscopeFile.Write(speedscopePath, stacks);
        return HotMethod.Rank(stacks);
    }
}
