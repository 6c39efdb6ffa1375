using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>The results of the launches so far for one subject at two revisions, by case and by metric.</summary>
internal sealed class SubjectEvidence
{
    private readonly List<PairedLaunch> launches = [];

    /// <param name="watched">The cases and metrics to compare, which all belong to one subject.</param>
    public SubjectEvidence(IReadOnlyCollection<CaseMetric> watched, IPairSource source)
    {
        (Subject, Source) = (watched.First().Id.Subject, source);
        Cases = [.. watched.Select(key => key.Id.Case).Distinct().Select(name => new CaseEvidence(Subject, name))];
        var wanted = watched.ToHashSet();
        List<WatchedMetric> metrics = [];
        foreach (var metric in MetricCatalog.All)
        {
            var cases = Cases
                .Where(ofCase => wanted.Contains(new CaseMetric(new CaseId(Subject, ofCase.Name), metric.Name)))
                .ToList();
            if (cases.Count > 0)
            {
                metrics.Add(new WatchedMetric(metric, cases, NewEvidence(metric, cases)));
            }
        }

        Metrics = metrics;
    }

    public string Subject { get; }

    public IPairSource Source { get; }

    public IReadOnlyList<CaseEvidence> Cases { get; }

    public IReadOnlyList<WatchedMetric> Metrics { get; }

    public IReadOnlyList<PairedLaunch> Launches => launches;

    /// <summary>
    /// Returns whether a case has a counted metric to compare or, if <c>counted</c> is false, a timed one.
    /// </summary>
    public bool Watches(CaseEvidence evidence, bool counted) =>
        Metrics.Any(watched => watched.Metric.IsCounted == counted && watched.Cases.Contains(evidence));

    public void Add(PairedLaunch launch)
    {
        launches.Add(launch);
        foreach (var pair in launch.Cases)
        {
            Cases.First(evidence => evidence.Name == pair.Head.Case).Add(pair);
        }

        var sides = launch
            .Cases.Where(pair => !pair.HasFailed)
            .ToDictionary(
                pair => pair.Head.Case,
                pair => (Base: LaunchSide.Of(pair.Base), Head: LaunchSide.Of(pair.Head))
            );
        foreach (var (metric, cases, evidence) in Metrics)
        {
            foreach (var part in evidence)
            {
                var measured = (part.Case is null ? cases : [part.Case])
                    .Where(ofCase => sides.ContainsKey(ofCase.Name))
                    .Select(ofCase => sides[ofCase.Name])
                    .ToList();

                // A reading is blurred if the metric needs the sides to start separately, and they started at once.
                // Such readings are left out once there are at least two launches and none of them is blurred.
                var isBlurred = metric.NeedsOwnStart && launch.StartedTogether;
                var wouldBlurClearReadings = isBlurred && !part.IsBlurred && part.Launches.Count > 1;
                if (measured.Count > 0 && !wouldBlurClearReadings)
                {
                    part.IsBlurred |= isBlurred;
                    part.Add(
                        LaunchSide.OfAll(measured.ConvertAll(side => side.Base), launch.StartupMs?.Base),
                        LaunchSide.OfAll(measured.ConvertAll(side => side.Head), launch.StartupMs?.Head)
                    );
                }
            }

            Pool(evidence);
        }
    }

    /// <summary>
    /// Adds the pairs of an earlier comparison of the same two revisions. Pairs of another subject are ignored.
    /// </summary>
    public void Add(MetricPairs earlier)
    {
        foreach (var (metric, _, evidence) in Metrics)
        {
            if ((Subject, metric.Name) == (earlier.Subject, earlier.Metric))
            {
                foreach (var launch in earlier.Launches)
                {
                    evidence.FirstOrDefault(part => part.Case?.Name == launch.Case)?.Add(launch);
                }

                Pool(evidence);
            }
        }
    }

    private static List<MetricEvidence> NewEvidence(MetricDefinition metric, List<CaseEvidence> cases)
    {
        if (metric.IsCounted)
        {
            return [];
        }

        if (metric.IsPerSubject)
        {
            return [new MetricEvidence(metric, null)];
        }

        return cases.ConvertAll(ofCase => new MetricEvidence(metric, ofCase));
    }

    private static void Pool(IReadOnlyList<MetricEvidence> evidence)
    {
        var betweenLaunches = LaunchVariance.Shared(evidence.Select(part => part.Unpooled));
        foreach (var part in evidence)
        {
            part.Pool(betweenLaunches);
        }
    }
}

/// <summary>One metric, and the cases on which it is compared.</summary>
/// <param name="Evidence">
/// The metric's pairs: one entry for each case, or a single entry for a metric of the whole subject. A count has no
/// pairs, and so no entry.
/// </param>
internal sealed record WatchedMetric(
    MetricDefinition Metric,
    List<CaseEvidence> Cases,
    IReadOnlyList<MetricEvidence> Evidence
);
