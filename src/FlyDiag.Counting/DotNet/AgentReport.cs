using System.Globalization;

namespace FlyDiag.Counting.DotNet;

/// <summary>One process's totals, as <see cref="Agent"/> writes them.</summary>
/// <param name="WorkAtMarker">Zero if it has written none.</param>
internal sealed record AgentReport(
    long Allocated,
    long WorkAtMarker,
    List<(CountedFunction Function, long Work)> Counts
)
{
    public long Work => Counts.Sum(count => count.Work);

    public static AgentReport Read(string path, RewriteCache cache)
    {
        using var file = new BinaryReader(new MemoryStream(File.ReadAllBytes(path)));
        var report = new AgentReport(file.ReadInt64(), file.ReadInt64(), []);
        var modules = file.ReadString()
            .Split('\n')
            .Select(line => line.Split(' '))
            .Select(words => (Key: words[0], First: int.Parse(words[1], CultureInfo.InvariantCulture)))
            .ToList();
        while (file.BaseStream.Position < file.BaseStream.Length)
        {
            var slot = file.ReadInt32();
            var (key, first) = modules.FindLast(module => module.First <= slot);
            report.Counts.Add((cache.FunctionsOf(key)[slot - first], file.ReadInt64()));
        }

        return report;
    }
}
