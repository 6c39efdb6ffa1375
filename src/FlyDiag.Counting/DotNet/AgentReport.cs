using System.Globalization;
using System.Runtime.InteropServices;

namespace FlyDiag.Counting.DotNet;

/// <summary>One process's totals, from the files that <see cref="Agent"/> writes.</summary>
/// <param name="Allocated">Null if the process was killed before it could tell.</param>
/// <param name="WorkAtMarker">Zero if it has written none.</param>
internal sealed record AgentReport(
    long? Allocated,
    long WorkAtMarker,
    List<(CountedFunction Function, long Work)> Counts
)
{
    public long Work => Counts.Sum(count => count.Work);

    /// <param name="stem">The path of the process's files, without their endings.</param>
    public static AgentReport Read(string stem, RewriteCache cache)
    {
        var counts = CountsOf(stem, cache);
        if (!File.Exists(stem + Agent.Report))
        {
            return new AgentReport(Allocated: null, WorkAtMarker: 0, counts);
        }

        using var file = new BinaryReader(new MemoryStream(File.ReadAllBytes(stem + Agent.Report)));
        File.Delete(stem + Agent.Report);
        return new AgentReport(file.ReadInt64(), file.ReadInt64(), counts);
    }

    private static List<(CountedFunction Function, long Work)> CountsOf(string stem, RewriteCache cache)
    {
        // A process may have been killed before it wrote its first module.
        var modules = (File.Exists(stem + Agent.Modules) ? File.ReadAllLines(stem + Agent.Modules) : [])
            .Select(line => line.Split(' '))
            .Select(words => (Key: words[0], Methods: int.Parse(words[1], CultureInfo.InvariantCulture)))
            .ToList();
        var sums = SumOverThreads(stem, Agent.Reserved + modules.Sum(module => module.Methods));
        List<(CountedFunction, long)> counts = [];
        var slot = Agent.Reserved;
        foreach (var (key, methods) in modules)
        {
            for (var method = 0; method < methods; method++, slot++)
            {
                if (sums[slot] > 0)
                {
                    counts.Add((cache.FunctionsOf(key)[method], sums[slot]));
                }
            }
        }

        return counts;
    }

    private static long[] SumOverThreads(string stem, int slots)
    {
        var (sums, ofThread) = (new long[slots], new long[slots]);
        var pattern = $"{Path.GetFileName(stem)}.*{Agent.SlotsOfThread}";
        foreach (var path in Directory.GetFiles(Path.GetDirectoryName(stem)!, pattern))
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            var bytes = MemoryMarshal.AsBytes(ofThread.AsSpan());
            var read = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            for (var slot = 0; slot < read / sizeof(long); slot++)
            {
                sums[slot] += ofThread[slot];
            }
        }

        return sums;
    }
}
