using System.Runtime.InteropServices;

namespace FlyDiag.Counting.DotNet;

/// <summary>One process's totals, from the files that <see cref="Agent"/> writes.</summary>
/// <param name="Allocated">The bytes allocated, or null if the process was killed before it could report them.</param>
/// <param name="WorkAtMarker">
/// The work that the process had done when it wrote its latest marker, or zero if it has written none.
/// </param>
internal sealed record AgentReport(
    long? Allocated,
    long WorkAtMarker,
    List<(CallPath Path, long Work, long Calls)> Counts
)
{
    public long Work => Counts.Sum(count => count.Work);

    /// <summary>
    /// Reads the files of one process, and deletes its report file so that the next report can be awaited.
    /// </summary>
    /// <param name="stem">The path of the process's files, without their extensions.</param>
    public static AgentReport Read(string stem, RewriteCache cache, CallPath root)
    {
        // The call trees are read first, so that the list of methods includes every method that they refer to.
        var trees = Directory
            .GetFiles(Path.GetDirectoryName(stem)!, $"{Path.GetFileName(stem)}.*{Agent.TreeOfThread}")
            .Select(ReadNodes)
            .ToList();
        var functions = FunctionsOf(stem, cache);
        var counts = trees.SelectMany(nodes => CountsOf(nodes, functions, root)).ToList();
        if (!File.Exists(stem + Agent.Report))
        {
            return new AgentReport(Allocated: null, WorkAtMarker: 0, counts);
        }

        using var file = new BinaryReader(new MemoryStream(File.ReadAllBytes(stem + Agent.Report)));
        File.Delete(stem + Agent.Report);
        return new AgentReport(file.ReadInt64(), file.ReadInt64(), counts);
    }

    /// <summary>Returns the process's functions, indexed by the numbers that the agent gave them.</summary>
    private static List<CountedFunction> FunctionsOf(string stem, RewriteCache cache)
    {
        // A process may have been killed before it wrote its first module.
        List<CountedFunction> functions = [];
        foreach (var line in File.Exists(stem + Agent.Modules) ? File.ReadAllLines(stem + Agent.Modules) : [])
        {
            var (key, name) = (line[..line.IndexOf(' ')], line[(line.IndexOf(' ') + 1)..]);
            functions.AddRange(key == Agent.AnalyzerKey ? [new(name) { IsAnalyzer = true }] : cache.FunctionsOf(key));
        }

        return functions;
    }

    private static long[] ReadNodes(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        var header = new long[Agent.NodeLength];
        file.ReadAtLeast(MemoryMarshal.AsBytes(header.AsSpan()), sizeof(long) * header.Length, false);
        var nodes = new long[header[Agent.NodeCount] * Agent.NodeLength];
        file.Position = 0;
        file.ReadExactly(MemoryMarshal.AsBytes(nodes.AsSpan()));
        return nodes;
    }

    private static List<(CallPath, long, long)> CountsOf(long[] nodes, List<CountedFunction> functions, CallPath root)
    {
        List<(CallPath, long, long)> counts = [];
        var paths = new CallPath[nodes.Length / Agent.NodeLength];
        for (var index = Agent.Root + 1; index < paths.Length; index++)
        {
            var node = nodes.AsSpan(index * Agent.NodeLength, Agent.NodeLength);
            var fields = MemoryMarshal.Cast<long, int>(node);

            // A node is always added after its parent, so the parent's path is already known.
            var caller = fields[Agent.Parent] == Agent.Root ? root : paths[fields[Agent.Parent]];
            paths[index] = caller.WithCallee(functions[fields[Agent.Code] / Agent.CodeStep]);
            counts.Add((paths[index], node[Agent.Work], node[Agent.Calls]));
        }

        return counts;
    }
}
