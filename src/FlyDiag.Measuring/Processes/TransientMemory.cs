namespace FlyDiag.Measuring.Processes;

/// <summary>
/// Measures the memory of child processes that exit before the peak memory is read. The polling uses CPU, so it is
/// never done during a timed sample.
/// </summary>
internal static class TransientMemory
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(2);

    /// <summary>Returns the most bytes that such children held at one time while <paramref name="work"/> ran.</summary>
    public static async Task<long> DuringAsync(ProcessTree tree, Task work)
    {
        // A child that has not yet started its own program shows its parent's size, so only the last reading of each
        // child is kept.
        Dictionary<int, long> lastPeaks = [];
        List<HashSet<int>> concurrentIds = [];
        while (!work.IsCompleted)
        {
            var peaks = tree.PeakOfEach();
            foreach (var (id, bytes) in peaks.Where(peak => peak.Value > 0))
            {
                lastPeaks[id] = bytes;
            }

            if (concurrentIds.Count == 0 || !concurrentIds[^1].SetEquals(peaks.Keys))
            {
                concurrentIds.Add([.. peaks.Keys]);
            }

            await Task.WhenAny(work, Task.Delay(Interval));
        }

        await work;
        var living = tree.PeakOfEach().Keys;
        return concurrentIds.Select(ids => ids.Except(living).Sum(lastPeaks.GetValueOrDefault)).DefaultIfEmpty().Max();
    }
}
