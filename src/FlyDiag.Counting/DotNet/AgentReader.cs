using System.Globalization;

namespace FlyDiag.Counting.DotNet;

/// <summary>Asks the agent in each of a launch's processes for its totals.</summary>
internal sealed class AgentReader(string folder, RewriteCache cache, LateAssemblies late)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(2);

    private readonly Dictionary<int, AgentReport> latest = [];
    private readonly HashSet<int> ended = [];
    private readonly CallPath root = new();
    private long? workAtMarker;

    public async Task<Counts> ReadAsync(IReadOnlyCollection<int> processes, CancellationToken cancellation)
    {
        if (late.Failure is { } failure)
        {
            throw new CountingException(failure);
        }

        var earlier = latest.ToDictionary();
        var wasKilled = false;
        foreach (var pipe in Directory.GetFiles(folder, "*" + Agent.Pipe))
        {
            var id = int.Parse(Path.GetFileNameWithoutExtension(pipe), CultureInfo.InvariantCulture);
            if (processes.Contains(id))
            {
                await AskAsync(pipe, Agent.ReportOnly, cancellation);
            }
            else if (!ended.Add(id))
            {
                continue;
            }

            var report = AgentReport.Read(Path.ChangeExtension(pipe, null), cache, root);
            wasKilled |= report.Allocated is null;
            latest[id] = report with { Allocated = report.Allocated ?? earlier.GetValueOrDefault(id)?.Allocated };
        }

        FindMarkerSince(earlier);
        Dictionary<CountedFunction, long> byFunction = [];
        Dictionary<CountedFunction, long> callsOf = [];
        Dictionary<CallPath, long> byPath = [];
        foreach (var (path, work, calls) in latest.Values.SelectMany(report => report.Counts))
        {
            var function = path.Functions[^1];
            byFunction[function] = byFunction.GetValueOrDefault(function) + work;
            byPath[path] = byPath.GetValueOrDefault(path) + work;

            // A lambda has the name of its method, which is not called again when the lambda is.
            if (path.Functions.SkipLast(1).All(caller => caller.Name != function.Name))
            {
                callsOf[function] = callsOf.GetValueOrDefault(function) + calls;
            }
        }

        return new Counts(byFunction, latest.Keys.ToHashSet())
        {
            ByPath = byPath,
            Calls = callsOf,

            // The bytes of a process that was killed since the last reading are lost with it.
            Allocated = wasKilled ? null : latest.Values.Sum(report => report.Allocated),
            WorkAtFirstDiagnostic = workAtMarker,
        };
    }

    public async Task CollectGarbageAsync(IReadOnlyCollection<int> processes, CancellationToken cancellation)
    {
        foreach (var pipe in processes.Select(id => Path.Combine(folder, $"{id}{Agent.Pipe}")).Where(File.Exists))
        {
            await AskAsync(pipe, Agent.CollectFirst, cancellation);
            File.Delete(Path.ChangeExtension(pipe, Agent.Report));
        }
    }

    /// <summary>No process knows what another had done by then, so the others must have done nothing.</summary>
    private void FindMarkerSince(Dictionary<int, AgentReport> earlier)
    {
        var active = latest.Where(one => one.Value.Work != earlier.GetValueOrDefault(one.Key)?.Work).ToList();
        if (active.Exists(one => one.Value.WorkAtMarker != (earlier.GetValueOrDefault(one.Key)?.WorkAtMarker ?? 0)))
        {
            workAtMarker = active is [{ Value: var only }]
                ? latest.Values.Sum(report => report.Work) - only.Work + only.WorkAtMarker
                : null;
        }
    }

    private static async Task AskAsync(string path, byte request, CancellationToken cancellation)
    {
        var report = Path.ChangeExtension(path, Agent.Report);

        // Opened for reading too, a pipe does not wait for its other end.
        await using var pipe = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, 0);
        pipe.WriteByte(request);
        while (!File.Exists(report))
        {
            await Task.Delay(Interval, cancellation);
        }
    }
}
