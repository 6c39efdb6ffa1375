using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Comparing;

/// <param name="Threshold">The smallest change that matters, as a fraction, unless a metric has another.</param>
/// <param name="Budget">For all the sampling; only the least launches may overrun it.</param>
internal sealed record ComparisonOptions(double Threshold, TimeSpan Budget)
{
    /// <summary>Two launches of one program agree to a few tenths of a percent.</summary>
    public const double UsualCountThreshold = 0.01;

    /// <summary>A year has 365 nights, and should have hardly any false failure.</summary>
    public const double NightlyRisk = 0.0005;

    /// <summary>For the steps of a bisection: the change is proved already, and only its place is sought.</summary>
    public const double SearchRisk = 0.02;

    /// <summary>
    /// The significance of a lone verdict at one look. What it comes to over all looks is found by simulation: see
    /// docs/checks.md.
    /// </summary>
    public double Risk { get; init; } = 0.002;

    public Measure Measure { get; init; }

    /// <summary>In place of <see cref="Threshold"/>, for what is counted.</summary>
    public double CountThreshold { get; init; } = UsualCountThreshold;

    /// <summary>The names of metrics that gate beside those that always do.</summary>
    public IReadOnlyCollection<string> Gates { get; init; } = [];

    /// <summary>Fractions, by the metric's name.</summary>
    public IReadOnlyDictionary<string, double> Thresholds { get; init; } = new Dictionary<string, double>();

    /// <summary>The one metric that the budget is for; by default, those that gate.</summary>
    public string? Only { get; init; }

    /// <summary>The direction whose proof comes first.</summary>
    public Verdict Sought { get; init; } = Verdict.Slower;

    /// <summary>Spend nothing on proving that a case is the same.</summary>
    public bool ChangesOnly { get; init; }

    /// <summary>One verdict in the sought direction is answer enough.</summary>
    public bool UntilFound { get; init; }

    /// <summary>A count that gates is checked against time, in a case that is not timed anyway.</summary>
    public bool ChecksCounts { get; init; } = true;

    public ProfilerUse Profiler { get; init; }

    /// <summary>Pairs of the same two revisions, which count too.</summary>
    public IReadOnlyList<MetricPairs> Earlier { get; init; } = [];

    /// <summary>An interruption ends the measuring, and what there is by then is judged.</summary>
    public bool KeepsPartial { get; init; }

    public string? TraceDirectory { get; init; }

    public bool IsGated(MetricDefinition metric) =>
        Gates.Contains(metric.Name) || (metric.GatesByDefault && (!metric.IsCounted || Measure == Measure.Work));

    public double ThresholdOf(MetricDefinition metric) =>
        Thresholds.TryGetValue(metric.Name, out var own)
            ? own
            : Math.Max(metric.IsCounted ? CountThreshold : Threshold, metric.LeastThreshold);

    /// <summary>
    /// For pairs that were judged before. The risks of all later looks add up to less than the first's.
    /// </summary>
    public ComparisonOptions ForLook(int look, IEnumerable<MetricPairs> earlier) =>
        this with
        {
            Risk = Risk / (look * look),
            Earlier = [.. earlier],
        };

    /// <summary>
    /// For a step that only has to tell which side of halfway a commit is on, which takes far fewer pairs.
    /// </summary>
    public ComparisonOptions ForStepTowards(MetricVerdict whole)
    {
        var halfway = Math.Exp(Math.Abs(Math.Log(whole.Effect?.Median ?? 1)) / 2) - 1;
        return this with
        {
            Risk = SearchRisk,
            Only = whole.Metric,

            // The ends of the search are checked, and so is the commit that it finds.
            ChecksCounts = false,
            Profiler = ProfilerUse.Never,
            Thresholds = new Dictionary<string, double>(Thresholds)
            {
                [whole.Metric] = Math.Max(halfway, ThresholdOf(whole.Definition)),
            },
        };
    }
}
