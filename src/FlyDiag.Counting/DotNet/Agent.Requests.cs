using System.Runtime;

namespace FlyDiag.Counting.DotNet;

// This part answers the harness's requests, on a thread of its own.
internal static partial class Agent
{
    /// <summary>This holds all the passes of a case of some thousand lines, and bounds the memory that it costs.</summary>
    private const long BytesWithoutCollection = 256 << 20;

    private static long allocatedHere;

    /// <summary>Sleeps until the harness writes to the pipe, so that the subject can be seen to rest.</summary>
    private static void Serve()
    {
        using var pipe = new FileStream(PathOf(Pipe), FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, 0);
        while (pipe.ReadByte() is >= 0 and var request)
        {
            if (request == CollectFirst)
            {
                CollectAndPostponeNext();
            }

            allocatedHere = GC.GetAllocatedBytesForCurrentThread();
            WriteReport();
        }
    }

    /// <summary>
    /// A collection empties caches that are held weakly, and the next pass works to fill them again. So where it falls
    /// must not depend on what earlier cases have allocated.
    /// </summary>
    private static void CollectAndPostponeNext()
    {
        try
        {
            if (GCSettings.LatencyMode == GCLatencyMode.NoGCRegion)
            {
                GC.EndNoGCRegion();
            }

            GC.Collect();
            GC.TryStartNoGCRegion(BytesWithoutCollection);
        }
        catch (Exception cause) when (cause is InvalidOperationException or ArgumentOutOfRangeException)
        {
            // The subject limits its heap or steers the collector itself. Its launches will show how steady that is.
        }
    }

    private static void OnExit(object? sender, EventArgs arguments) => WriteReport();

    /// <summary>Read by <see cref="AgentReport"/>.</summary>
    private static void WriteReport()
    {
        var allocated = GC.GetTotalAllocatedBytes(precise: true) - allocatedHere;
        lock (typeof(Agent))
        {
            using (var report = new BinaryWriter(File.Create(PathOf(Draft))))
            {
                report.Write(allocated);
                report.Write(workAtMarker);
            }

            File.Move(PathOf(Draft), PathOf(Report), overwrite: true);
        }
    }
}
