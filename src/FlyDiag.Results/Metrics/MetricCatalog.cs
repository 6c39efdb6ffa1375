using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

/// <summary>Lists every metric, in the order in which tables and charts show them.</summary>
internal static class MetricCatalog
{
    private static readonly List<MetricDefinition> Known =
    [
        new FirstTime(),
        new TotalTime(),
        new SlowPasses(),
        new BlankTime(),
        new StartupTime(),
        new PeakMemory(),
        new CpuTime(),
        new TotalWork(),
        new FirstWork(),
        new AllocatedBytes(),
        new ReplyTime("semantic_tokens", "Semantic tokens"),
        new ReplyTime("completion", "Completion"),
        new ReplyTime("hover", "Hover"),
        new Leak(),
        new Creep(),
    ];

    public static IReadOnlyList<MetricDefinition> All => Known;

    public static IEnumerable<MetricDefinition> Headlines => Known.Where(metric => metric.IsHeadline);

    public static IEnumerable<MetricDefinition> TimedHeadlines => Headlines.Where(metric => !metric.IsCounted);

    public static IEnumerable<string> Names => Known.Select(metric => metric.Name);

    /// <summary>
    /// Registers a metric from outside this library. It must be called before anything reads the list.
    /// </summary>
    public static void Add(MetricDefinition metric) => Known.Add(metric);

    /// <summary>
    /// Returns the metric with this name. For a name that only a later version knows, it returns a placeholder that is
    /// shown as a plain number.
    /// </summary>
    public static MetricDefinition Of(string name) =>
        Known.Find(metric => metric.Name == name) ?? new UnknownMetric(name);

    /// <summary>Returns the metric's position in tables and charts. Unknown metrics come last.</summary>
    public static int PositionOf(string name) =>
        Known.FindIndex(metric => metric.Name == name) is >= 0 and var place ? place : Known.Count;

    /// <summary>Returns the values that a run stores for one case, by the metric's name.</summary>
    public static Dictionary<string, Estimate> ValuesOf(IReadOnlyList<LaunchSide> launches)
    {
        Dictionary<string, Estimate> values = [];
        foreach (var metric in Known)
        {
            var readings = launches.SelectMany(metric.ReadingsOf).Select(reading => reading.Value).ToList();
            if (readings.Count > 0)
            {
                values.Add(metric.Name, metric.Summarize(readings).Map(Numbers.Stored));
            }
        }

        return values;
    }

    private sealed class UnknownMetric(string name) : MetricDefinition
    {
        public override string Name => name;

        public override string Title => name;

        public override MetricUnit Unit => MetricUnit.Count;

        public override IEnumerable<Reading> ReadingsOf(LaunchSide side) => [];
    }
}
