using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>What the launches so far have shown of one subject at two revisions.</summary>
internal sealed class SubjectEvidence
{
    private readonly List<PairedLaunch> launches = [];

    /// <param name="watched">Of one subject.</param>
    public SubjectEvidence(IReadOnlyCollection<CaseMetric> watched, IPairSource source)
    {
        (Subject, Source) = (watched.First().Id.Subject, source);
        Cases = [.. watched.Select(one => one.Id.Case).Distinct().Select(name => new CaseEvidence(Subject, name))];
        var wanted = watched.ToHashSet();
        Metrics =
        [
            .. from metric in MetricCatalog.All
            let cases = Cases.Where(one => wanted.Contains(new(new(Subject, one.Name), metric.Name))).ToList()
            where cases.Count > 0
            select new WatchedMetric(
                metric,
                cases,
                metric.IsCounted ? []
                    : metric.IsOfSubject ? [new(metric, null)]
                    : cases.ConvertAll(one => new MetricEvidence(metric, one))
            ),
        ];
    }

    public string Subject { get; }

    public IPairSource Source { get; }

    public IReadOnlyList<CaseEvidence> Cases { get; }

    public IReadOnlyList<WatchedMetric> Metrics { get; }

    public IReadOnlyList<PairedLaunch> Launches => launches;

    public bool Watches(CaseEvidence one, bool counted) =>
        Metrics.Any(watched => watched.Metric.IsCounted == counted && watched.Cases.Contains(one));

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
            foreach (var one in evidence)
            {
                var read = (one.Case is null ? cases : [one.Case])
                    .Where(each => sides.ContainsKey(each.Name))
                    .Select(each => sides[each.Name])
                    .ToList();

                // Clear readings are not mixed with blurred ones that come later.
                var isBlurred = metric.NeedsOwnStart && launch.StartedTogether;
                if (read.Count > 0 && !(isBlurred && !one.IsBlurred && one.Launches.Count > 1))
                {
                    one.IsBlurred |= isBlurred;
                    one.Add(
                        LaunchSide.OfAll(read.ConvertAll(side => side.Base), launch.StartupMs?.Base),
                        LaunchSide.OfAll(read.ConvertAll(side => side.Head), launch.StartupMs?.Head)
                    );
                }
            }

            Pool(evidence);
        }
    }

    /// <summary>Takes up the pairs of an earlier comparison of the same two revisions.</summary>
    public void Add(MetricPairs earlier)
    {
        foreach (var (metric, _, evidence) in Metrics)
        {
            if ((Subject, metric.Name) == (earlier.Subject, earlier.Metric))
            {
                foreach (var launch in earlier.Launches)
                {
                    evidence.FirstOrDefault(one => one.Case?.Name == launch.Case)?.Add(launch);
                }

                Pool(evidence);
            }
        }
    }

    private static void Pool(IReadOnlyList<MetricEvidence> evidence)
    {
        var between = LaunchVariance.Shared(evidence.Select(one => one.Unpooled));
        foreach (var one in evidence)
        {
            one.Pool(between);
        }
    }
}

/// <summary>One metric, and the cases on which it is compared.</summary>
/// <param name="Evidence">For each case, or one for them all. None for a count, which has no pairs.</param>
internal sealed record WatchedMetric(
    MetricDefinition Metric,
    List<CaseEvidence> Cases,
    IReadOnlyList<MetricEvidence> Evidence
);
