using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Trends;

/// <summary>The stored runs, rearranged as one series of points for each metric of each case.</summary>
internal sealed class RunHistory
{
    private RunHistory(
        IReadOnlyList<CommitInfo> commits,
        IReadOnlyList<MetricSeries> series,
        IReadOnlyList<MachineInfo> machines
    ) => (Commits, Series, Machines) = (commits, series, machines);

    /// <summary>
    /// The measured commits in ancestry order, oldest first. A commit is marked dirty if it has no clean run. Each run
    /// without git is an entry of its own: such entries share the id of <see cref="CommitInfo.None"/>, and differ in
    /// their date, which is the start of the run.
    /// </summary>
    public IReadOnlyList<CommitInfo> Commits { get; }

    public IReadOnlyList<MetricSeries> Series { get; }

    /// <summary>The machines that measured, each as its latest run describes it.</summary>
    public IReadOnlyList<MachineInfo> Machines { get; }

    /// <param name="metrics">The metrics to make series of, or null for the headline metrics.</param>
    internal static RunHistory From(IEnumerable<Run> runs, IEnumerable<MetricDefinition>? metrics = null)
    {
        var byTime = runs.OrderBy(run => run.Started).ThenBy(run => run.Id, StringComparer.Ordinal).ToList();
        var runsOf = byTime
            .GroupBy(run => (run.Commit.Id, run.Commit.Id == CommitInfo.None.Id ? run.Id : null))
            .ToDictionary(CommitOf);
        var commits = Ancestry.Order([.. runsOf.Keys]);

        var outcomes = new Dictionary<CaseKey, List<CaseOutcome>>();
        foreach (var commit in commits)
        {
            var (clean, dirty) = commit.Dirty ? (commit, commit) : (commit, commit with { Dirty = true });
            foreach (var run in runsOf[commit])
            {
                foreach (var (result, isCounted) in run.Results.SelectMany(SplitTimesAndCounts))
                {
                    var key = new CaseKey(
                        run.Machine.Fingerprint,
                        run.Engine,
                        result.Subject,
                        result.Case,
                        result.Fingerprint,
                        isCounted
                    );
                    if (!outcomes.TryGetValue(key, out var ofCase))
                    {
                        ofCase = [];
                        outcomes[key] = ofCase;
                    }

                    var measuredAt = run.Commit.Dirty ? dirty : clean;
                    AddOutcome(ofCase, new CaseOutcome(commit, measuredAt, result, run.SubjectOf(result)));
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
    /// Splits a result into one for its times and one for its counts, because either can fail without the other. The
    /// counts' method is a hash of the counter, so a different counter is a different method.
    /// </summary>
    private static IEnumerable<(CaseResult Result, bool IsCounted)> SplitTimesAndCounts(CaseResult result)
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

    /// <summary>Returns the most complete description of the commit that these runs measured.</summary>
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
    /// Adds an outcome to those of a case, keeping one entry for each commit. The clean runs of a commit are combined.
    /// A dirty run measured some other tree, so only the latest is kept, and only until there is a clean run.
    /// </summary>
    private static void AddOutcome(List<CaseOutcome> outcomes, CaseOutcome next)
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
        List<CaseOutcome> outcomes,
        IEnumerable<MetricDefinition> wanted
    )
    {
        // A failure does not say which metrics it would have had. It is added to the series that have values or, for a
        // timed case that has none, to the usual ones.
        var withValues = wanted
            .Where(metric => metric.IsCounted == key.IsCounted && outcomes.Any(outcome => outcome.Values(metric).Any()))
            .ToArray();
        IEnumerable<MetricDefinition> metrics = withValues;
        if (withValues.Length == 0 && !key.IsCounted)
        {
            metrics = key.Engine == Engines.Sampler ? MetricCatalog.TimedHeadlines : [MetricCatalog.Of(TotalTime.Key)];
        }

        return metrics.Select(metric => new MetricSeries(
            new SeriesId(key.Machine, key.Engine, key.Subject, key.Case, key.Fingerprint, metric.Name),
            [.. outcomes.Select(outcome => PointOf(outcome, metric)).OfType<SeriesPoint>()]
        ));
    }

    /// <summary>
    /// Returns the point of one commit, which has the status of the latest run, or null if that run succeeded and there
    /// is no value of the metric.
    /// </summary>
    private static SeriesPoint? PointOf(CaseOutcome outcome, MetricDefinition metric)
    {
        if (outcome.Result.Status != CaseStatus.Ok)
        {
            return new SeriesPoint(outcome.Commit, outcome.Result.Status, null, outcome.Result.Detail);
        }

        var value = ValueOf(outcome, metric);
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

    /// <summary>
    /// Returns the metric's value at one commit. For several runs it is the median of their values, with an interval
    /// that covers the interval of each.
    /// </summary>
    private static Estimate? ValueOf(CaseOutcome outcome, MetricDefinition metric)
    {
        if (outcome.Earlier is null)
        {
            return metric.ValueIn(outcome.Result, outcome.Subject);
        }

        var values = outcome.Values(metric).ToList();
        if (values.Count == 0)
        {
            return null;
        }

        return new Estimate(
            Medians.Of(values.Select(value => value.Median)),
            values.Min(value => value.Low),
            values.Max(value => value.High)
        );
    }

    private sealed record CaseKey(
        string Machine,
        string Engine,
        string Subject,
        string Case,
        string Fingerprint,
        bool IsCounted
    );

    /// <summary>A case's result in one run of a commit.</summary>
    /// <param name="Position">The commit's entry in <see cref="Commits"/>.</param>
    /// <param name="Commit">That entry, marked dirty if this run was.</param>
    /// <param name="Earlier">The outcome of the previous clean run of the same commit, if there is one.</param>
    private sealed record CaseOutcome(
        CommitInfo Position,
        CommitInfo Commit,
        CaseResult Result,
        SubjectInfo? Subject,
        CaseOutcome? Earlier = null
    )
    {
        /// <summary>
        /// Returns the metric's value from each successful run of the commit, newest first. If the latest run
        /// succeeded, runs with another method are left out.
        /// </summary>
        public IEnumerable<Estimate> Values(MetricDefinition metric)
        {
            for (var outcome = this; outcome is not null; outcome = outcome.Earlier)
            {
                if (
                    (Result.Status != CaseStatus.Ok || outcome.Result.Method == Result.Method)
                    && outcome.Result.Status == CaseStatus.Ok
                    && metric.ValueIn(outcome.Result, outcome.Subject) is { } value
                )
                {
                    yield return value;
                }
            }
        }
    }
}
