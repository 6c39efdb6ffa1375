using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Changes;

/// <summary>
/// The verdict of a comparison on one metric, for one case or for a whole subject, with its figures. A failed verdict
/// has no figures.
/// </summary>
/// <param name="Case">The case's name, or null for the subject as a whole.</param>
internal sealed record MetricVerdict(string Subject, string? Case, string Metric, Verdict Verdict)
{
    /// <summary>Whether a slower verdict on this metric fails the command.</summary>
    public bool Gated { get; init; }

    /// <summary>The head divided by the base, or null for a metric that is judged as a difference.</summary>
    public Estimate? Ratio { get; init; }

    /// <summary>The head minus the base, for a metric that is judged as a difference.</summary>
    public Estimate? Difference { get; init; }

    public double? Base { get; init; }

    /// <summary>
    /// The base's value moved by the effect that the pairs show, so that the two values agree with the ratio.
    /// </summary>
    public double? Head { get; init; }

    public double Threshold { get; init; }

    /// <summary>The direction to which an unclear verdict points: slower, faster, or null for neither.</summary>
    public Verdict? Leans { get; init; }

    /// <summary>
    /// Whether the metric that this one usually follows has moved about as far, so that this verdict adds nothing new.
    /// </summary>
    public bool Follows { get; init; }

    /// <summary>The number of cases on which a verdict on the whole subject is based.</summary>
    public int? CaseCount { get; init; }

    public int Pairs { get; init; }

    public int Launches { get; init; }

    public CaseStatus? BaseStatus { get; init; }

    public CaseStatus? HeadStatus { get; init; }

    /// <summary>The flags of both sides.</summary>
    public IReadOnlyList<Flag> Flags { get; init; } = [];

    /// <summary>A remark for the user, such as why the case failed, or which phase or analyzer moved.</summary>
    public string? Detail { get; init; }

    public string? StderrTail { get; init; }

    /// <summary>
    /// The functions that grew or shrank with a count, or with a time whose change the count has missed.
    /// </summary>
    public IReadOnlyList<FunctionChange> Grew { get; init; } = [];

    /// <summary>The rough reading against which a count was checked, if its case was not timed.</summary>
    public RoughTimes? RoughTimes { get; init; }

    /// <summary>
    /// Whether this count would be a confirmed change if enough launches had shown it. It is not stored.
    /// </summary>
    internal bool AwaitsConfirmation { get; init; }

    /// <summary>Whether this time has changed and the case's count does not explain that. It is not stored.</summary>
    internal bool IsMissedByCount { get; init; }

    /// <summary>
    /// The verdict's own case or, for a whole subject, the cases on which the verdict is based. That list is not
    /// stored.
    /// </summary>
    internal IReadOnlyList<string> Cases
    {
        get => Case is null ? field : [Case];
        init;
    } = [];

    /// <summary>
    /// Each side's own value, estimated without pairing. It is stored only for the metrics of the first stored format.
    /// </summary>
    internal (Estimate Base, Estimate Head)? UnpairedValues { get; init; }

    /// <summary>
    /// The pairs behind the verdict. They are stored only with a suspicion, and for a comparison that can be continued.
    /// </summary>
    internal IReadOnlyList<LaunchPairs> Readings { get; init; } = [];

    internal MetricDefinition Definition => MetricCatalog.Of(Metric);

    /// <summary>
    /// The ratio or, for a metric that is judged as a difference, the ratio into which the metric's scale converts it.
    /// </summary>
    internal Estimate? Effect =>
        Ratio ?? Difference?.Map(difference => Definition.Scale.RatioOf(Base ?? 0, (Base ?? 0) + difference));

    /// <summary>This metric of each of the verdict's cases.</summary>
    internal IEnumerable<CaseMetric> Covers => Cases.Select(name => new CaseMetric(new CaseId(Subject, name), Metric));

    internal Severity Severity =>
        Verdict switch
        {
            Verdict.Slower => Gated ? Severity.Regression : Severity.UngatedRise,
            Verdict.Failed => Severity.Failure,
            Verdict.Faster => Severity.Gain,
            Verdict.Unclear => IsSuspicion ? Severity.Suspicion : Severity.Unclear,
            _ => Severity.Same,
        };

    /// <summary>
    /// Faster if the estimated effect is below 1, and otherwise slower, even if the verdict is not confirmed. A failure
    /// counts as slower.
    /// </summary>
    internal Verdict Direction => Effect is { Median: < 1 } ? Verdict.Faster : Verdict.Slower;

    internal bool IsChange => Verdict is Verdict.Slower or Verdict.Faster;

    /// <summary>
    /// Whether the metric gates and is worth measuring until it is either changed or the same. The other metrics are of
    /// interest only when they move.
    /// </summary>
    internal bool IsDecisive => Gated && !Definition.IsOnlyWatched;

    /// <summary>
    /// The certainty that a lean of this verdict needs. Counts need more, and so do the metrics that are not decisive,
    /// which are many and noisy and would otherwise lean by chance every night.
    /// </summary>
    internal double LeanCertainty => IsDecisive && !Definition.IsCounted ? VerdictRule.SomeLean : VerdictRule.ClearLean;

    /// <summary>
    /// Whether a flag says that a rise may not show in the readings, in which case the interval rules nothing out.
    /// </summary>
    internal bool MayHideRise => Flags.Any(flag => flag.Kind == Definition.HiddenBy);

    internal bool IsSuspicion => Leans == Verdict.Slower && !Follows;

    /// <summary>Whether the base answers, while the head builds but hangs, crashes or is wrong.</summary>
    internal bool IsBreakage =>
        this is { BaseStatus: CaseStatus.Ok, HeadStatus: not (null or CaseStatus.Ok or CaseStatus.Unbuilt) };

    /// <summary>
    /// Whether this is the overall verdict of a subject with only one case, and so repeats that case's verdict.
    /// </summary>
    internal bool RepeatsOnlyCase => Case is null && CaseCount <= 1 && !Definition.IsPerSubject;

    /// <summary>
    /// The logarithm of the smallest change that the interval allows, in the direction of the estimate. It is negative
    /// if the interval includes 1.
    /// </summary>
    internal double SmallestChange =>
        Effect is not { } effect ? 0
        : effect.Median > 1 ? Math.Log(effect.Low)
        : -Math.Log(effect.High);

    /// <summary>Returns whether the verdict is confirmed in this direction, or leans in it.</summary>
    internal bool IsOrLeans(Verdict direction) => Verdict == direction || Leans == direction;

    /// <summary>
    /// Returns an unclear copy of the verdict, which keeps the figures and has the reason as its detail.
    /// </summary>
    internal MetricVerdict AsUnclear(string? reason) => this with { Verdict = Verdict.Unclear, Detail = reason };

    internal MetricVerdict WithRemark(string? remark) =>
        remark is null ? this : this with { Detail = Detail is null ? remark : $"{Detail}; {remark}" };
}

/// <summary>One launch's readings of one metric, pair by pair.</summary>
/// <param name="Case">The case's name, or null for a metric of the whole subject.</param>
internal sealed record LaunchPairs(string? Case, IReadOnlyList<double> Base, IReadOnlyList<double> Head);
