using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>The pairs so far of one metric, on one case or on the subject as a whole.</summary>
/// <param name="of">Null for the whole subject.</param>
internal sealed class MetricEvidence(MetricDefinition metric, CaseEvidence? of)
{
    private readonly List<LaunchPairs> launches = [];
    private readonly List<LaunchRatio> unpooled = [];

    public MetricDefinition Metric => metric;

    public CaseEvidence? Case => of;

    /// <summary>None once the case has failed.</summary>
    public IReadOnlyList<LaunchPairs> Launches => of?.Failure is null ? launches : [];

    /// <inheritdoc cref="Launches"/>
    public IReadOnlyList<LaunchRatio> Unpooled => of?.Failure is null ? unpooled : [];

    public IReadOnlyList<LaunchRatio> Ratios { get; private set; } = [];

    /// <summary>Some launch's two sides started at once, and the metric minds.</summary>
    public bool IsBlurred { get; set; }

    public void Add(LaunchSide before, LaunchSide after)
    {
        var pairs = metric.PairsOf(before, after).ToList();
        if (pairs.Count > 0)
        {
            Add(new LaunchPairs(of?.Name, pairs.ConvertAll(pair => pair.Base), pairs.ConvertAll(pair => pair.Head)));
        }
    }

    public void Add(LaunchPairs launch)
    {
        launches.Add(launch);
        unpooled.Add(LaunchRatio.Of(launch.Base.Zip(launch.Head, metric.Scale.RatioOf)));
    }

    /// <summary>To be called after every launch, which tells more of how much launches differ.</summary>
    public void Pool(VariancePart betweenLaunches) =>
        Ratios = Unpooled.Count == 0 ? [] : metric.Pool(unpooled, betweenLaunches);
}
