namespace FlyDiag.Counting.DotNet;

// This part answers the harness's requests, on a thread of its own.
internal static partial class Agent
{
    private static long allocatedHere;

    /// <summary>Sleeps until the harness writes to the pipe, so that the subject can be seen to rest.</summary>
    private static void Serve()
    {
        using var pipe = new FileStream(PathOf(Pipe), FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, 0);
        while (pipe.ReadByte() is >= 0 and var request)
        {
            if (request == CollectFirst)
            {
                CollectAndHoldSurvivors();
            }

            allocatedHere = GC.GetAllocatedBytesForCurrentThread();
            WriteReport();
        }
    }

    private static void OnExit(object? sender, EventArgs arguments) => WriteReport();

    /// <summary>Read by <see cref="AgentReport"/>.</summary>
    private static void WriteReport()
    {
        var allocated = GC.GetTotalAllocatedBytes(precise: true) - allocatedHere - (holds * LinkBytes);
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
