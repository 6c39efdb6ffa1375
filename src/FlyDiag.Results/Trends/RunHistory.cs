using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Trends;

/// <summary>Runs rearranged as one series of points for each metric of each case.</summary>
internal sealed class RunHistory
{
    private RunHistory(
        IReadOnlyList<CommitInfo> commits,
        IReadOnlyList<MetricSeries> series,
        IReadOnlyList<MachineInfo> machines
    ) => (Commits, Series, Machines) = (commits, series, machines);

    /// <summary>
    /// In ancestry order, oldest first; dirty where no clean run exists. Each run without git is an entry of its own:
    /// these share the id of <see cref="CommitInfo.None"/>, and differ in their date, which is the run's start.
    /// </summary>
    public IReadOnlyList<CommitInfo> Commits { get; }

    public IReadOnlyList<MetricSeries> Series { get; }

    /// <summary>Each as its latest run describes it.</summary>
    public IReadOnlyList<MachineInfo> Machines { get; }

    /// <param name="metrics">By default, the headlines.</param>
    internal static RunHistory From(IEnumerable<Run> runs, IEnumerable<MetricDefinition>? metrics = null)
    {
        var byTime = runs.OrderBy(run => run.Started).ThenBy(run => run.Id, StringComparer.Ordinal).ToList();
        var runsOf = byTime
            .GroupBy(run => (run.Commit.Id, run.Commit.Id == CommitInfo.None.Id ? run.Id : null))
            .ToDictionary(CommitOf);
        var commits = Ancestry.Order([.. runsOf.Keys]);

        var outcomes = new Dictionary<CaseKey, List<Outcome>>();
        foreach (var commit in commits)
        {
            var (clean, dirty) = commit.Dirty ? (commit, commit) : (commit, commit with { Dirty = true });
            foreach (var run in runsOf[commit])
            {
                foreach (var (result, isCounted) in run.Results.SelectMany(ByMeasure))
                {
                    var key = new CaseKey(
                        run.Machine.Fingerprint,
                        run.Engine,
                        result.Subject,
                        result.Case,
                        result.Fingerprint,
                        isCounted
                    );
                    Add(
                        outcomes.TryGetValue(key, out var known) ? known : outcomes[key] = [],
                        new Outcome(commit, run.Commit.Dirty ? dirty : clean, result, run.SubjectOf(result))
                    );
                }
            }
        }

        var series = outcomes
            .OrderBy(entry => entry.Key.Machine, StringComparer.Ordinal)
            .ThenBy(entry => entry.Key.Engine != Engines.Sampler)
            .SelectMany(entry => SeriesOf(entry.Key, entry.Value, metrics ?? MetricCatalog.Headlines));
        var machines = byTime.GroupBy(run => run.Machine.Fingerprint).Select(group => group.Last().Machine);
        return new RunHistory(commits, [.. series], [.. machines]);
    }

    /// <summary>
    /// Times and counts fail apart, so each has outcomes of its own. Another counter is another method.
    /// </summary>
    private static IEnumerable<(CaseResult Result, bool IsCounted)> ByMeasure(CaseResult result)
    {
        if (!result.Untimed)
        {
            yield return (result, false);
        }

        if (result is { Status: CaseStatus.Ok, Uncounted: { } reason })
        {
            yield return (
                result with
                {
                    Status = CaseStatus.Unsupported,
                    Detail = $"cannot be counted: {reason}",
                },
                true
            );
        }
        else if (result.Counter is not null || result.Untimed)
        {
            var method = Convert.ToInt32(Fingerprints.Of(result.Counter ?? "")[..7], 16);
            yield return (result with { Method = method }, true);
        }
    }

    private static CommitInfo CommitOf(IEnumerable<Run> runs)
    {
        // An import outside the repository knows a commit's id and little else, and a shallow clone lacks its depth.
        var best = runs.Reverse().MaxBy(run => (run.Commit.Depth is not null, run.Commit.Date is not null))!;
        return best.Commit with
        {
            Dirty = runs.All(run => run.Commit.Dirty),
            Date = best.Commit.Id == CommitInfo.None.Id ? best.Started : best.Commit.Date,
        };
    }

    /// <summary>
    /// Clean runs of a commit add up. A dirty one measured some other tree, so only the latest counts, and only until
    /// there is a clean one.
    /// </summary>
    private static void Add(List<Outcome> outcomes, Outcome next)
    {
        if (outcomes is not [.., var last] || !ReferenceEquals(last.Position, next.Position))
        {
            outcomes.Add(next);
        }
        else if (last.Commit.Dirty)
        {
            outcomes[^1] = next;
        }
        else if (!next.Commit.Dirty)
        {
            outcomes[^1] = next with { Earlier = last };
        }
    }

    private static IEnumerable<MetricSeries> SeriesOf(
        CaseKey key,
        List<Outcome> outcomes,
        IEnumerable<MetricDefinition> wanted
    )
    {
        // A failure does not say which times it would have had: it joins the series that exist, or else the usual ones.
        var timed = wanted
            .Where(metric => metric.IsCounted == key.IsCounted && outcomes.Any(outcome => outcome.Times(metric).Any()))
            .ToArray();
        var metrics =
            timed.Length > 0 || key.IsCounted ? timed
            : key.Engine == Engines.Sampler ? MetricCatalog.TimedHeadlines
            : [MetricCatalog.Of(TotalTime.Key)];
        return metrics.Select(metric => new MetricSeries(
            new SeriesId(key.Machine, key.Engine, key.Subject, key.Case, key.Fingerprint, metric.Name),
            [.. outcomes.Select(outcome => PointOf(outcome, metric)).OfType<SeriesPoint>()]
        ));
    }

    /// <summary>
    /// The latest run gives the status. Repeated times give their median, with an interval that covers each one's.
    /// </summary>
    private static SeriesPoint? PointOf(Outcome outcome, MetricDefinition metric)
    {
        if (outcome.Result.Status != CaseStatus.Ok)
        {
            return new SeriesPoint(outcome.Commit, outcome.Result.Status, null, outcome.Result.Detail);
        }

        var value =
            outcome.Earlier is null ? metric.ValueIn(outcome.Result, outcome.Subject)
            : outcome.Times(metric).ToList() is { Count: > 0 } times
                ? new Estimate(
                    Medians.Of(times.Select(time => time.Median)),
                    times.Min(time => time.Low),
                    times.Max(time => time.High)
                )
            : null;
        return value is null
            ? null
            : new SeriesPoint(outcome.Commit, CaseStatus.Ok, value, outcome.Result.Detail)
            {
                Method = outcome.Result.Method,
                Flags =
                    outcome.Result.Flags.Count == 0
                        ? null
                        : string.Join(", ", outcome.Result.Flags.Select(flag => flag.Kind)),
            };
    }

    private sealed record CaseKey(
        string Machine,
        string Engine,
        string Subject,
        string Case,
        string Fingerprint,
        bool IsCounted
    );

    /// <param name="Position">The entry of <see cref="Commits"/>.</param>
    /// <param name="Commit">That entry, marked dirty if this run was.</param>
    private sealed record Outcome(
        CommitInfo Position,
        CommitInfo Commit,
        CaseResult Result,
        SubjectInfo? Subject,
        Outcome? Earlier = null
    )
    {
        public IEnumerable<Estimate> Times(MetricDefinition metric)
        {
            for (var outcome = this; outcome is not null; outcome = outcome.Earlier)
            {
                if (
                    (Result.Status != CaseStatus.Ok || outcome.Result.Method == Result.Method)
                    && outcome.Result.Status == CaseStatus.Ok
                    && metric.ValueIn(outcome.Result, outcome.Subject) is { } time
                )
                {
                    yield return time;
                }
            }
        }
    }
}
