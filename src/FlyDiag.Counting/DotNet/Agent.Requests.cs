namespace FlyDiag.Counting.DotNet;

// This part answers the harness's requests, on a thread of its own.
internal static partial class Agent
{
    private static long allocatedByAgentThread;

    /// <summary>
    /// Answers each request on the pipe. The thread blocks between requests instead of polling, so that the harness can
    /// see when the subject is idle.
    /// </summary>
    private static void Serve()
    {
        using var pipe = new FileStream(PathOf(Pipe), FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, 0);
        while (pipe.ReadByte() is >= 0 and var request)
        {
            if (request == CollectFirst)
            {
                CollectAndHoldSurvivors();
            }

            allocatedByAgentThread = GC.GetAllocatedBytesForCurrentThread();
            WriteReport();
        }
    }

    private static void OnExit(object? sender, EventArgs arguments) => WriteReport();

    /// <summary>
    /// Writes the report file, which <see cref="AgentReport"/> reads. The agent's thread and its list of held objects
    /// are left out of the allocated bytes.
    /// </summary>
    private static void WriteReport()
    {
        var allocated = GC.GetTotalAllocatedBytes(precise: true) - allocatedByAgentThread - (holds * LinkBytes);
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
