using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Exporting;

/// <summary>
/// The value of one metric of one case at one commit, as it appears in the history. The formats that describe one
/// commit are written from these rows.
/// </summary>
/// <param name="Name">A name that is unique among the commit's rows, and the same from commit to commit.</param>
internal sealed record ExportRow(string Name, SeriesId Key, SeriesPoint Point, MachineInfo Machine)
{
    public MetricUnit Unit => MetricCatalog.Of(Key.Metric).Unit;

    /// <summary>Returns the rows of one commit.</summary>
    /// <param name="runs">The commit's runs, oldest first.</param>
    public static IReadOnlyList<ExportRow> Of(IReadOnlyList<Run> runs)
    {
        // Only a case's latest fingerprint is exported, and clean runs take precedence over dirty ones. A case that was
        // measured again with other settings would otherwise appear twice under one name.
        var fingerprints = new Dictionary<(string, string, string, string), string>();
        foreach (var run in runs.OrderBy(run => !run.Commit.Dirty))
        {
            foreach (var result in run.Results)
            {
                fingerprints[(run.Machine.Fingerprint, run.Engine, result.Subject, result.Case)] = result.Fingerprint;
            }
        }

        var history = RunHistory.From(runs, MetricCatalog.All);
        var current = history.Series.Where(series => HasCurrentFingerprint(series.Key));
        List<ExportRow> rows = [];
        foreach (var sameName in current.GroupBy(series => NameOf(series.Key)))
        {
            foreach (var (index, series) in sameName.Index())
            {
                rows.Add(
                    new ExportRow(
                        index == 0 ? sameName.Key : $"{sameName.Key} ({index + 1})",
                        series.Key,
                        series.Points[^1],
                        history.Machines.First(machine => machine.Fingerprint == series.Key.Machine)
                    )
                );
            }
        }

        return [.. rows];

        bool HasCurrentFingerprint(SeriesId key) =>
            fingerprints[(key.Machine, key.Engine, key.Subject, key.Case)] == key.Fingerprint;

        string NameOf(SeriesId key)
        {
            var engine = key.Engine == Engines.Sampler ? "" : $"{key.Engine}: ";
            var place = history.Machines.Count == 1 ? "" : $" on {key.Machine}";
            return $"{engine}{key.Subject} {key.Case} {key.Metric}{place}";
        }
    }
}
