using System.Globalization;

namespace FlyDiag.Counting.DotNet;

/// <summary>Asks the agent in each of a launch's processes for its totals.</summary>
internal sealed class AgentReader(string folder, RewriteCache cache, LateAssemblies late)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(2);

    private readonly Dictionary<int, AgentReport> latest = [];
    private long? workAtMarker;

    public async Task<Counts> ReadAsync(IReadOnlyCollection<int> processes, CancellationToken cancellation)
    {
        if (late.Failure is { } failure)
        {
            throw new CountingException(failure);
        }

        var earlier = latest.ToDictionary();
        foreach (var pipe in Directory.GetFiles(folder, "*" + Agent.Pipe))
        {
            var id = int.Parse(Path.GetFileNameWithoutExtension(pipe), CultureInfo.InvariantCulture);
            var report = Path.ChangeExtension(pipe, Agent.Report);
            if (processes.Contains(id))
            {
                await AskAsync(pipe, report, cancellation);
            }

            // One that has ended left its last report, unless it was killed.
            if (File.Exists(report))
            {
                latest[id] = AgentReport.Read(report, cache);
                File.Delete(report);
            }
        }

        FindMarkerSince(earlier);
        Dictionary<CountedFunction, long> byFunction = [];
        foreach (var (function, work) in latest.Values.SelectMany(report => report.Counts))
        {
            byFunction[function] = byFunction.GetValueOrDefault(function) + work;
        }

        return new Counts(byFunction, latest.Keys.ToHashSet())
        {
            Allocated = latest.Values.Sum(report => report.Allocated),
            WorkAtFirstDiagnostic = workAtMarker,
        };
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

    private static async Task AskAsync(string path, string report, CancellationToken cancellation)
    {
        // Opened for reading too, a pipe does not wait for its other end.
        await using var pipe = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, 0);
        pipe.WriteByte(0);
        while (!File.Exists(report))
        {
            await Task.Delay(Interval, cancellation);
        }
    }
}
