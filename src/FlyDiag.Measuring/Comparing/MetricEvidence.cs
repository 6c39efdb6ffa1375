using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>The pairs so far of one metric, on one case or on the subject as a whole.</summary>
/// <param name="ofCase">The case, or null for the whole subject.</param>
internal sealed class MetricEvidence(MetricDefinition metric, CaseEvidence? ofCase)
{
    private readonly List<LaunchPairs> launches = [];
    private readonly List<LaunchRatio> unpooled = [];

    public MetricDefinition Metric => metric;

    public CaseEvidence? Case => ofCase;

    /// <summary>The pairs of each launch. The list is empty once the case has failed.</summary>
    public IReadOnlyList<LaunchPairs> Launches => ofCase?.Failure is null ? launches : [];

    /// <summary>Each launch's ratio, from its own pairs alone. The list is empty once the case has failed.</summary>
    public IReadOnlyList<LaunchRatio> Unpooled => ofCase?.Failure is null ? unpooled : [];

    /// <summary>
    /// Each launch's ratio after <see cref="Pool"/>, which takes the pairs of all launches into account.
    /// </summary>
    public IReadOnlyList<LaunchRatio> Ratios { get; private set; } = [];

    /// <summary>Whether the two sides started at once in some launch, and that distorts this metric.</summary>
    public bool IsBlurred { get; set; }

    public void Add(LaunchSide before, LaunchSide after)
    {
        var pairs = metric.PairsOf(before, after).ToList();
        if (pairs.Count > 0)
        {
            Add(
                new LaunchPairs(ofCase?.Name, pairs.ConvertAll(pair => pair.Base), pairs.ConvertAll(pair => pair.Head))
            );
        }
    }

    public void Add(LaunchPairs launch)
    {
        launches.Add(launch);
        unpooled.Add(LaunchRatio.Of(launch.Base.Zip(launch.Head, metric.Scale.RatioOf)));
    }

    /// <summary>
    /// Updates <see cref="Ratios"/>. Call it after every launch, because each launch improves the estimate of how much
    /// launches differ.
    /// </summary>
    public void Pool(VariancePart betweenLaunches) =>
        Ratios = Unpooled.Count == 0 ? [] : metric.Pool(unpooled, betweenLaunches);
}
