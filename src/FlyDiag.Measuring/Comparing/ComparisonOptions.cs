using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Comparing;

/// <summary>
/// The settings of one comparison: what it measures, what gates, how strict it is, and how it spends its budget.
/// </summary>
/// <param name="Threshold">The smallest change that matters, as a fraction, unless a metric has another.</param>
/// <param name="Budget">The time for all the sampling. Only the minimum number of launches may overrun it.</param>
internal sealed record ComparisonOptions(double Threshold, TimeSpan Budget)
{
    /// <summary>
    /// The default threshold for counts. Two launches of one program agree to a few tenths of a percent.
    /// </summary>
    public const double UsualCountThreshold = 0.01;

    /// <summary>
    /// The risk for a night. It is small because a year has 365 nights, and should have hardly any false failure.
    /// </summary>
    public const double NightlyRisk = 0.0005;

    /// <summary>
    /// The risk for the steps of a bisection. It is large because the change is already proved, and only its place is
    /// sought.
    /// </summary>
    public const double SearchRisk = 0.02;

    /// <summary>
    /// The significance level of a single verdict at one look at the pairs. The rate of false verdicts over all looks
    /// is found by simulation: see docs/checks.md.
    /// </summary>
    public double Risk { get; init; } = 0.002;

    public Measure Measure { get; init; }

    /// <summary>The threshold for counted metrics, which replaces <see cref="Threshold"/>.</summary>
    public double CountThreshold { get; init; } = UsualCountThreshold;

    /// <summary>The names of the metrics that gate in addition to those that gate by default.</summary>
    public IReadOnlyCollection<string> Gates { get; init; } = [];

    /// <summary>The thresholds of individual metrics, as fractions, by the name of the metric.</summary>
    public IReadOnlyDictionary<string, double> Thresholds { get; init; } = new Dictionary<string, double>();

    /// <summary>The one metric on which the budget is spent, or null to spend it on the metrics that gate.</summary>
    public string? OnlyMetric { get; init; }

    /// <summary>The direction of change that the scheduler tries to prove first.</summary>
    public Verdict Sought { get; init; } = Verdict.Slower;

    /// <summary>Whether to spend no time on proving that a case is the same.</summary>
    public bool ChangesOnly { get; init; }

    /// <summary>Whether to stop as soon as one verdict is confirmed in the sought direction.</summary>
    public bool UntilFound { get; init; }

    /// <summary>Whether a count that gates is checked against time, in a case that is not timed anyway.</summary>
    public bool ChecksCounts { get; init; } = true;

    public ProfilerUse Profiler { get; init; }

    /// <summary>
    /// Pairs from earlier comparisons of the same two revisions, which are judged together with the new ones.
    /// </summary>
    public IReadOnlyList<MetricPairs> EarlierPairs { get; init; } = [];

    /// <summary>
    /// Whether an interruption only ends the measuring, so that what has been measured by then is still judged.
    /// </summary>
    public bool KeepsPartial { get; init; }

    public string? TraceDirectory { get; init; }

    public bool IsGated(MetricDefinition metric) =>
        Gates.Contains(metric.Name) || (metric.GatesByDefault && (!metric.IsCounted || Measure == Measure.Work));

    public double ThresholdOf(MetricDefinition metric) =>
        Thresholds.TryGetValue(metric.Name, out var own)
            ? own
            : Math.Max(metric.IsCounted ? CountThreshold : Threshold, metric.LeastThreshold);

    /// <summary>
    /// Returns the options for another look at pairs that were judged before. The risk shrinks with the square of the
    /// look's number, so the risks of all later looks add up to less than that of the first.
    /// </summary>
    public ComparisonOptions ForLook(int look, IEnumerable<MetricPairs> earlier) =>
        this with
        {
            Risk = Risk / (look * look),
            EarlierPairs = [.. earlier],
        };

    /// <summary>
    /// Returns the options for a comparison that only has to decide whether a commit shows more or less than half of a
    /// known change, which takes far fewer pairs.
    /// </summary>
    public ComparisonOptions ForStepTowards(MetricVerdict whole)
    {
        var halfway = Math.Exp(Math.Abs(Math.Log(whole.Effect?.Median ?? 1)) / 2) - 1;
        return this with
        {
            Risk = SearchRisk,
            OnlyMetric = whole.Metric,

            // The counts are checked against time at the ends of the search and at the commit that it finds, so the
            // steps need not check them.
            ChecksCounts = false,
            Profiler = ProfilerUse.Never,
            Thresholds = new Dictionary<string, double>(Thresholds)
            {
                [whole.Metric] = Math.Max(halfway, ThresholdOf(whole.Definition)),
            },
        };
    }
}
