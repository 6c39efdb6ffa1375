namespace FlyDiag.Measuring.Processes;

/// <summary>
/// The memory of children that end before anybody looks. Watching takes CPU, so it is never done in a sample.
/// </summary>
internal static class TransientMemory
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(2);

    /// <summary>The most bytes that such children held at one time while <paramref name="work"/> ran.</summary>
    public static async Task<long> DuringAsync(ProcessTree tree, Task work)
    {
        // A child that has not yet started its own program shows its parent's size, so its last reading counts.
        Dictionary<int, long> lastPeaks = [];
        List<HashSet<int>> together = [];
        while (!work.IsCompleted)
        {
            var peaks = tree.PeakOfEach();
            foreach (var (id, bytes) in peaks.Where(peak => peak.Value > 0))
            {
                lastPeaks[id] = bytes;
            }

            if (together.Count == 0 || !together[^1].SetEquals(peaks.Keys))
            {
                together.Add([.. peaks.Keys]);
            }

            await Task.WhenAny(work, Task.Delay(Interval));
        }

        await work;
        var living = tree.PeakOfEach().Keys;
        return together.Select(ids => ids.Except(living).Sum(lastPeaks.GetValueOrDefault)).DefaultIfEmpty().Max();
    }
}
