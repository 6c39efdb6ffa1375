namespace FlyDiag.Measuring.Processes;

/// <summary>Tells from /proc whether some processes are connected to another one on this machine.</summary>
internal static class LocalSockets
{
    private const string UnixStream = "0001";
    private const string UnixConnected = "03";

    /// <summary>
    /// A socket whose peer has closed stays "connected", but loses the peer's reference to it and keeps only these two.
    /// JDK 17 holds such a socket from its first use of a file channel on.
    /// </summary>
    private const string ReferencesWithoutPeer = "00000002";

    private const string TcpEstablished = "01";

    public static bool HaveOutsideEnd(IEnumerable<int> processes)
    {
        const string Prefix = "socket:[";
        var own = processes
            .SelectMany(ProcFiles.OpenFiles)
            .Where(target => target.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(target => target[Prefix.Length..^1])
            .ToHashSet();
        if (own.Count == 0)
        {
            return false;
        }

        // The table names no peers, but a connection among the processes themselves has both of its ends here.
        var unixEnds = Rows("net/unix")
            .Where(row => row is [_, not ReferencesWithoutPeer, _, _, UnixStream, UnixConnected, _, ..])
            .Count(row => own.Contains(row[6]));
        var tcp = Rows("net/tcp")
            .Concat(Rows("net/tcp6"))
            .Where(row => row is [_, _, _, TcpEstablished, _, _, _, _, _, _, ..])
            .Select(row => (Local: PortOf(row[1]), Remote: PortOf(row[2]), IsOwn: own.Contains(row[9])))
            .ToHashSet();
        return unixEnds % 2 == 1 || tcp.Any(end => end.IsOwn && tcp.Contains((end.Remote, end.Local, false)));
    }

    private static string PortOf(string address) => address[(address.IndexOf(':', StringComparison.Ordinal) + 1)..];

    private static IEnumerable<string[]> Rows(string table) =>
        ProcFiles.Read(table).Split('\n').Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
}
