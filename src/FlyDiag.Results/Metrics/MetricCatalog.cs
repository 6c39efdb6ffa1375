using FlyDiag.Results.Model;

namespace FlyDiag.Results.Metrics;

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

    /// <summary>For a metric from outside this library, before anything has read the list.</summary>
    public static void Add(MetricDefinition metric) => Known.Add(metric);

    /// <summary>A name that only a later version knows is shown as a plain number.</summary>
    public static MetricDefinition Of(string name) =>
        Known.Find(metric => metric.Name == name) ?? new UnknownMetric(name);

    /// <summary>Its place in tables and charts.</summary>
    public static int PlaceOf(string name) =>
        Known.FindIndex(metric => metric.Name == name) is >= 0 and var place ? place : Known.Count;

    /// <summary>What a run stores of one case, by name.</summary>
    public static Dictionary<string, Estimate> ValuesOf(IReadOnlyList<LaunchSide> launches) =>
        (
            from metric in Known
            let readings = launches.SelectMany(metric.ReadingsOf).Select(reading => reading.Value).ToList()
            where readings.Count > 0
            select KeyValuePair.Create(metric.Name, metric.Summarize(readings).Map(Numbers.Stored))
        ).ToDictionary();

    private sealed class UnknownMetric(string name) : MetricDefinition
    {
        public override string Name => name;

        public override string Words => name;

        public override MetricUnit Unit => MetricUnit.Count;

        public override IEnumerable<Reading> ReadingsOf(LaunchSide side) => [];
    }
}
