using FlyDiag.Results;
using FlyDiag.Results.Detection;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Nightly;

/// <summary>What went wrong tonight that no paired comparison can settle.</summary>
internal static class NightlyAlerts
{
    public static IEnumerable<string> Failures(IEnumerable<Run> tonight, RunHistory history) =>
        from run in tonight
        from result in run.Results
        where result.Status != CaseStatus.Ok
        let lastTime = history
            .Series.Where(series =>
                (series.Key.Machine, series.Key.Engine, series.Key.Subject, series.Key.Case)
                == (run.Machine.Fingerprint, run.Engine, result.Subject, result.Case)
            )
            .Select(series => series.Points.LastOrDefault(point => point.Value is not null))
            .LastOrDefault(point => point is not null)
        where result.IsFailure || lastTime is not null || run.Results.All(other => other.Status != CaseStatus.Ok)
        let since = lastTime is null
            ? "has no results"
            : $"stopped producing results after {CommitIds.Abbreviate(lastTime.Commit.Id)}"
        select $"{result.Subject} on {result.Case} {since}: {ResultJson.NameOf(result.Status)}: {result.Detail}";

    /// <summary>
    /// Cases that this machine measured at its previous commit, and that are no longer there to be measured.
    /// </summary>
    /// <param name="whole">The workload of all shards.</param>
    public static IEnumerable<string> Vanished(Run tonight, RunHistory history, Workload whole)
    {
        var series = history
            .Series.Where(series =>
                series.Key.Machine == tonight.Machine.Fingerprint && series.Key.Engine == Engines.Sampler
            )
            .ToList();
        var measured = series.SelectMany(one => one.Points).Select(point => point.Commit.Id).ToHashSet();
        var previous = history
            .Commits.TakeWhile(commit => commit.Id != tonight.Commit.Id)
            .LastOrDefault(commit => measured.Contains(commit.Id));
        return series
            .Where(one => one.Points[^1].Commit.Id == previous?.Id)
            .Select(one => (one.Key.Subject, one.Key.Case))
            .Except(whole.Entries.Select(entry => (entry.Subject.Name, entry.Case.Name)))
            .Select(gone =>
                $"{gone.Item1} on {gone.Item2} was measured at {CommitIds.Abbreviate(previous!.Id)}, "
                + "and is no longer among the cases"
            );
    }

    /// <summary>
    /// BenchmarkDotNet cannot take turns between two revisions, so its slowdowns are told but never confirmed.
    /// </summary>
    public static IEnumerable<string> UnpairedSlowdowns(Run tonight, RunHistory history) =>
        from anomaly in Anomalies.In(history)
        where
            anomaly.Series.Machine == tonight.Machine.Fingerprint
            && anomaly.Series.Engine != Engines.Sampler
            && anomaly.Ratio > 1
            && anomaly.After.Id == tonight.Commit.Id
        select $"{anomaly.Series.Subject} on {anomaly.Series.Case} ({anomaly.Series.Engine}) "
            + $"is at {Numbers.Rounded(anomaly.Ratio!.Value)} times its level, unconfirmed";
}
