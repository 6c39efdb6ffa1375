using System.Globalization;

namespace FlyDiag.Counting.DotNet;

/// <summary>Asks the agent in each of a launch's .NET processes for its totals, and adds them up.</summary>
internal sealed class AgentReader(string folder, RewriteCache cache, LateAssemblies lateAssemblies)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(2);

    private readonly Dictionary<int, AgentReport> latestReports = [];
    private readonly HashSet<int> endedProcesses = [];
    private readonly CallPath root = new();
    private long? workAtMarker;

    public async Task<Counts> ReadAsync(IReadOnlyCollection<int> processes, CancellationToken cancellation)
    {
        if (lateAssemblies.Failure is { } failure)
        {
            throw new CountingException(failure);
        }

        var earlierReports = latestReports.ToDictionary();
        var wasKilled = false;
        foreach (var pipe in Directory.GetFiles(folder, "*" + Agent.Pipe))
        {
            var id = int.Parse(Path.GetFileNameWithoutExtension(pipe), CultureInfo.InvariantCulture);
            if (processes.Contains(id))
            {
                await AskAsync(pipe, Agent.ReportOnly, cancellation);
            }
            else if (!endedProcesses.Add(id))
            {
                continue;
            }

            var report = AgentReport.Read(Path.ChangeExtension(pipe, null), cache, root);
            wasKilled |= report.Allocated is null;
            latestReports[id] = report with
            {
                Allocated = report.Allocated ?? earlierReports.GetValueOrDefault(id)?.Allocated,
            };
        }

        UpdateWorkAtMarker(earlierReports);
        Dictionary<CountedFunction, long> byFunction = [];
        Dictionary<CountedFunction, long> callsOf = [];
        Dictionary<CallPath, long> byPath = [];
        foreach (var (path, work, calls) in latestReports.Values.SelectMany(report => report.Counts))
        {
            var function = path.Functions[^1];
            byFunction[function] = byFunction.GetValueOrDefault(function) + work;
            byPath[path] = byPath.GetValueOrDefault(path) + work;

            // A lambda has the name of its enclosing method, but a call of the lambda is not another call of that
            // method.
            if (path.Functions.SkipLast(1).All(caller => caller.Name != function.Name))
            {
                callsOf[function] = callsOf.GetValueOrDefault(function) + calls;
            }
        }

        return new Counts(byFunction, latestReports.Keys.ToHashSet())
        {
            ByPath = byPath,
            Calls = callsOf,

            // If a process was killed since the last reading, the number of bytes that it allocated is lost.
            Allocated = wasKilled ? null : latestReports.Values.Sum(report => report.Allocated),
            WorkAtFirstDiagnostic = workAtMarker,
        };
    }

    /// <summary>
    /// Makes each process collect the garbage of earlier cases, and discards the report that it answers with.
    /// </summary>
    public async Task CollectGarbageAsync(IReadOnlyCollection<int> processes, CancellationToken cancellation)
    {
        foreach (var pipe in processes.Select(id => Path.Combine(folder, $"{id}{Agent.Pipe}")).Where(File.Exists))
        {
            await AskAsync(pipe, Agent.CollectFirst, cancellation);
            File.Delete(Path.ChangeExtension(pipe, Agent.Report));
        }
    }

    /// <summary>
    /// Updates the total work at the latest marker, if a process has written a new marker since the earlier reports.
    /// No process knows how much work the others had done at that moment, so the total is known only if the others
    /// have done nothing since those reports.
    /// </summary>
    private void UpdateWorkAtMarker(Dictionary<int, AgentReport> earlierReports)
    {
        var activeProcesses = latestReports
            .Where(process => process.Value.Work != earlierReports.GetValueOrDefault(process.Key)?.Work)
            .ToList();
        var hasNewMarker = activeProcesses.Exists(process =>
            process.Value.WorkAtMarker != (earlierReports.GetValueOrDefault(process.Key)?.WorkAtMarker ?? 0)
        );
        if (hasNewMarker)
        {
            workAtMarker = activeProcesses is [{ Value: var only }]
                ? latestReports.Values.Sum(report => report.Work) - only.Work + only.WorkAtMarker
                : null;
        }
    }

    private static async Task AskAsync(string path, byte request, CancellationToken cancellation)
    {
        var report = Path.ChangeExtension(path, Agent.Report);

        // Opening a named pipe only for writing would block until it has a reader, so it is opened for reading too.
        await using var pipe = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, 0);
        pipe.WriteByte(request);
        while (!File.Exists(report))
        {
            await Task.Delay(PollInterval, cancellation);
        }
    }
}
