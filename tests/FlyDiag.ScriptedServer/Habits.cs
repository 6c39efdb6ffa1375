using System.Diagnostics;
using System.IO.MemoryMappedFiles;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;

namespace FlyDiag.ScriptedServer;

/// <summary>What real servers do that can make a time wrong.</summary>
internal sealed class Habits(Script script) : IDisposable
{
    private readonly HashSet<string> seenLines = [];
    private readonly List<byte[]> kept = [];
    private byte[] ballast;
    private Socket daemon;
    private MemoryMappedViewAccessor mapped;
    private long mappedBytesRead;
    private int passes;

    /// <summary>The file is sparse, and lies in the working folder, since a temporary one may be in memory.</summary>
    private void ReadMappedFile(long bytes)
    {
        if (mapped is null)
        {
            using var file = File.Create(Path.GetRandomFileName(), 1, FileOptions.DeleteOnClose);
            file.SetLength(1L << 32);
            using var map = MemoryMappedFile.CreateFromFile(file, null, 0, MemoryMappedFileAccess.Read, default, true);
            mapped = map.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        }

        for (var end = mappedBytesRead + bytes; mappedBytesRead < end; mappedBytesRead += Environment.SystemPageSize)
        {
            mapped.ReadByte(mappedBytesRead);
        }
    }

    public static void Work(double ms)
    {
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed.TotalMilliseconds < ms) { }
    }

    public void Start()
    {
        Thread.Sleep((int)script.Number("startup"));
        ballast = new byte[(int)script.Number("megabytes") << 20];
        Array.Fill(ballast, (byte)1);
        if (script.Has("loading"))
        {
            new Thread(() => Work(script.Number("loading"))) { IsBackground = true }.Start();
        }

        // "cache" stands for a socket in the cache folder, where a proxy finds whatever daemon runs already.
        var socket =
            script.Text("daemon") == "cache"
                ? Path.Combine(Environment.GetEnvironmentVariable("XDG_CACHE_HOME") ?? ".", "daemon")
                : script.Text("daemon");
        if (Path.Exists(socket))
        {
            daemon = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
            daemon.Connect(new UnixDomainSocketEndPoint(socket));
        }
    }

    /// <summary>Of this pass's delays.</summary>
    public double FactorFor(string text)
    {
        if (script.Has("helper"))
        {
            using var helper = Process.Start(
                Environment.ProcessPath,
                [typeof(Habits).Assembly.Location, "brief", $"megabytes={script.Text("helper")}"]
            );
            helper.WaitForExit();
        }

        if (script.Has("leak"))
        {
            kept.Add(new byte[(int)script.Number("leak") << 10]);
            Array.Fill(kept[^1], (byte)1);
        }

        if (script.Has("map"))
        {
            ReadMappedFile((long)script.Number("map") << 10);
        }

        var lines = text.Split('\n');
        var isCached =
            script.Text("cache") is { } folder
            && !MarkSeen(Path.Combine(folder, Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(text)))));
        return isCached ? 0.1
            : script.Has("remembers") ? (double)lines.Count(seenLines.Add) / lines.Length
            : ++passes % 2 == 0 ? script.Number("alternate", 1)
            : 1;
    }

    public void Dispose()
    {
        daemon?.Dispose();
        mapped?.Dispose();
    }

    private static bool MarkSeen(string entry)
    {
        var isNew = !File.Exists(entry);
        File.WriteAllText(entry, "");
        return isNew;
    }
}
