using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Exporting;

/// <summary>One metric of one case at one commit, as the history has it.</summary>
/// <param name="Name">Unique among the commit's rows, and the same from commit to commit.</param>
internal sealed record ExportRow(string Name, SeriesId Key, SeriesPoint Point, MachineInfo Machine)
{
    public MetricUnit Unit => MetricCatalog.Of(Key.Metric).Unit;

    /// <param name="runs">Of one commit, oldest first.</param>
    public static IReadOnlyList<ExportRow> Of(IReadOnlyList<Run> runs)
    {
        // A case measured again with other settings would otherwise appear twice under one name.
        var fingerprints = new Dictionary<(string, string, string, string), string>();
        foreach (var run in runs.OrderBy(run => !run.Commit.Dirty))
        {
            foreach (var result in run.Results)
            {
                fingerprints[(run.Machine.Fingerprint, run.Engine, result.Subject, result.Case)] = result.Fingerprint;
            }
        }

        var history = RunHistory.From(runs);
        return
        [
            .. from series in history.Series
            let key = series.Key
            where fingerprints[(key.Machine, key.Engine, key.Subject, key.Case)] == key.Fingerprint
            let engine = key.Engine == Engines.Sampler ? "" : $"{key.Engine}: "
            let place = history.Machines.Count == 1 ? "" : $" on {key.Machine}"
            let name = $"{engine}{key.Subject} {key.Case} {key.Metric}{place}"
            group series by name into namesakes
            from entry in namesakes.Index()
            select new ExportRow(
                entry.Index == 0 ? namesakes.Key : $"{namesakes.Key} ({entry.Index + 1})",
                entry.Item.Key,
                entry.Item.Points[^1],
                history.Machines.First(machine => machine.Fingerprint == entry.Item.Key.Machine)
            ),
        ];
    }
}
