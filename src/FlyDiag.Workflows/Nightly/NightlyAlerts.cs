using FlyDiag.Results;
using FlyDiag.Results.Detection;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Nightly;

/// <summary>Describes the problems of a night that no paired comparison can settle.</summary>
internal static class NightlyAlerts
{
    /// <summary>
    /// Describes each case that has no result tonight. An unsupported case is reported only if it counts as a failure,
    /// if it had results before, or if no case of its run succeeded.
    /// </summary>
    public static IEnumerable<string> Failures(IEnumerable<Run> tonight, RunHistory history)
    {
        foreach (var run in tonight)
        {
            foreach (var result in run.Results.Where(result => result.Status != CaseStatus.Ok))
            {
                var lastSuccess = LastSuccessOf(run, result, history);
                if (result.IsFailure || lastSuccess is not null || HasNoSuccess(run))
                {
                    var since = lastSuccess is null
                        ? "has no results"
                        : $"stopped producing results after {CommitIds.Abbreviate(lastSuccess.Commit.Id)}";
                    var status = ResultJson.NameOf(result.Status);
                    yield return $"{result.Subject} on {result.Case} {since}: {status}: {result.Detail}";
                }
            }
        }
    }

    /// <summary>
    /// Describes each case that this machine measured at its previous commit, and that is no longer in the workload.
    /// </summary>
    /// <param name="whole">The workload of all shards.</param>
    public static IEnumerable<string> Vanished(Run tonight, RunHistory history, Workload whole)
    {
        var ofMachine = history
            .Series.Where(series =>
                series.Key.Machine == tonight.Machine.Fingerprint && series.Key.Engine == Engines.Sampler
            )
            .ToList();
        var measured = ofMachine.SelectMany(series => series.Points).Select(point => point.Commit.Id).ToHashSet();
        var previous = history
            .Commits.TakeWhile(commit => commit.Id != tonight.Commit.Id)
            .LastOrDefault(commit => measured.Contains(commit.Id));
        return ofMachine
            .Where(series => series.Points[^1].Commit.Id == previous?.Id)
            .Select(series => (series.Key.Subject, series.Key.Case))
            .Except(whole.Entries.Select(entry => (entry.Subject.Name, entry.Case.Name)))
            .Select(gone =>
                $"{gone.Item1} on {gone.Item2} was measured at {CommitIds.Abbreviate(previous!.Id)}, "
                + "and is no longer among the cases"
            );
    }

    /// <summary>
    /// Describes tonight's slowdowns in unpaired results. BenchmarkDotNet cannot alternate between two revisions, so
    /// its slowdowns are reported but never confirmed.
    /// </summary>
    public static IEnumerable<string> UnpairedSlowdowns(Run tonight, RunHistory history) =>
        from anomaly in Anomalies.In(history)
        where
            anomaly.Series.Machine == tonight.Machine.Fingerprint
            && anomaly.Series.Engine != Engines.Sampler
            && anomaly.Ratio > 1
            && anomaly.After.Id == tonight.Commit.Id
        select $"{anomaly.Series.Subject} on {anomaly.Series.Case} ({anomaly.Series.Engine}) "
            + $"is at {Numbers.Rounded(anomaly.Ratio!.Value)} times its usual level, which is not confirmed";

    private static bool HasNoSuccess(Run run) => run.Results.All(result => result.Status != CaseStatus.Ok);

    /// <summary>Returns the last point with a value that the run's machine and engine have for a case.</summary>
    private static SeriesPoint? LastSuccessOf(Run run, CaseResult result, RunHistory history) =>
        history
            .Series.Where(series =>
                (series.Key.Machine, series.Key.Engine, series.Key.Subject, series.Key.Case)
                == (run.Machine.Fingerprint, run.Engine, result.Subject, result.Case)
            )
            .Select(series => series.Points.LastOrDefault(point => point.Value is not null))
            .LastOrDefault(point => point is not null);
}
