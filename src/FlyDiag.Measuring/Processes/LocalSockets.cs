namespace FlyDiag.Measuring.Processes;

/// <summary>
/// Finds out from /proc whether a group of processes is connected to another process on this machine.
/// </summary>
internal static class LocalSockets
{
    private const string UnixStream = "0001";
    private const string UnixConnected = "03";

    /// <summary>
    /// The reference count of a Unix socket whose peer has closed. Such a socket is still listed as connected, but has
    /// lost the peer's reference. JDK 17 holds one from the first time that it uses a file channel.
    /// </summary>
    private const string ReferencesWithoutPeer = "00000002";

    private const string TcpEstablished = "01";

    public static bool HasOutsideConnection(IEnumerable<int> processes)
    {
        const string Prefix = "socket:[";
        var ownInodes = processes
            .SelectMany(ProcFiles.OpenFiles)
            .Where(target => target.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(target => target[Prefix.Length..^1])
            .ToHashSet();
        if (ownInodes.Count == 0)
        {
            return false;
        }

        // The table of Unix sockets names no peers. A connection within the group has both of its ends among the
        // group's sockets, so an odd number of ends means that one connection leads outside.
        var unixEnds = Rows("net/unix")
            .Where(row => row is [_, not ReferencesWithoutPeer, _, _, UnixStream, UnixConnected, _, ..])
            .Count(row => ownInodes.Contains(row[6]));
        var tcp = Rows("net/tcp")
            .Concat(Rows("net/tcp6"))
            .Where(row => row is [_, _, _, TcpEstablished, _, _, _, _, _, _, ..])
            .Select(row => (Local: PortOf(row[1]), Remote: PortOf(row[2]), IsOwn: ownInodes.Contains(row[9])))
            .ToHashSet();
        return unixEnds % 2 == 1 || tcp.Any(end => end.IsOwn && tcp.Contains((end.Remote, end.Local, false)));
    }

    private static string PortOf(string address) => address[(address.IndexOf(':', StringComparison.Ordinal) + 1)..];

    private static IEnumerable<string[]> Rows(string table) =>
        ProcFiles.Read(table).Split('\n').Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
}
