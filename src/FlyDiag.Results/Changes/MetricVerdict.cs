using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Changes;

/// <summary>What pairs say of one metric between two revisions. A failed one has no figures.</summary>
/// <param name="Case">Null for the subject as a whole.</param>
internal sealed record MetricVerdict(string Subject, string? Case, string Metric, Verdict Verdict)
{
    /// <summary>More of it fails the command.</summary>
    public bool Gated { get; init; }

    /// <summary>Head over base; null for a metric that is judged as a difference.</summary>
    public Estimate? Ratio { get; init; }

    /// <summary>Head less base, for such a metric.</summary>
    public Estimate? Difference { get; init; }

    public double? Base { get; init; }

    /// <summary>The base's value, moved as the pairs say, so that the two agree with the ratio.</summary>
    public double? Head { get; init; }

    public double Threshold { get; init; }

    /// <summary>Of an unclear one: slower, faster or null.</summary>
    public Verdict? Leans { get; init; }

    /// <summary>The metric that it follows has moved as far.</summary>
    public bool Follows { get; init; }

    /// <summary>How many cases a verdict on the whole subject rests on.</summary>
    public int? CaseCount { get; init; }

    public int Pairs { get; init; }

    public int Launches { get; init; }

    public CaseStatus? BaseStatus { get; init; }

    public CaseStatus? HeadStatus { get; init; }

    /// <summary>Of either side.</summary>
    public IReadOnlyList<Flag> Flags { get; init; } = [];

    /// <summary>Why it failed, or which phase or analyzer moved.</summary>
    public string? Detail { get; init; }

    public string? StderrTail { get; init; }

    /// <summary>
    /// These functions grew or shrank with a count, or with a time whose change the count has missed.
    /// </summary>
    public IReadOnlyList<FunctionChange> Grew { get; init; } = [];

    /// <summary>For a count in a case that was not timed: the reading against which it was checked.</summary>
    public RoughTimes? RoughTimes { get; init; }

    /// <summary>This count would be a change, if enough launches had shown it. Not stored.</summary>
    internal bool AwaitsConfirmation { get; init; }

    /// <summary>This time has changed, and the case's count does not explain it. Not stored.</summary>
    internal bool IsMissedByCount { get; init; }

    /// <summary>Its case, or those of the subject that it rests on. The latter are not stored.</summary>
    internal IReadOnlyList<string> Cases
    {
        get => Case is null ? field : [Case];
        init;
    } = [];

    /// <summary>Each side's own value, apart from the pairs. Stored only for the first format's metrics.</summary>
    internal (Estimate Base, Estimate Head)? Apart { get; init; }

    /// <summary>Stored only with a doubt, and for a comparison to be continued.</summary>
    internal IReadOnlyList<LaunchPairs> Readings { get; init; } = [];

    internal MetricDefinition Definition => MetricCatalog.Of(Metric);

    /// <summary>The ratio, or what the metric's scale makes of the difference.</summary>
    internal Estimate? Effect =>
        Ratio ?? Difference?.Map(difference => Definition.Scale.RatioOf(Base ?? 0, (Base ?? 0) + difference));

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

    /// <summary>The side of 1 on which its estimate lies. A failure counts as slower.</summary>
    internal Verdict Direction => Effect is { Median: < 1 } ? Verdict.Faster : Verdict.Slower;

    internal bool IsChange => Verdict is Verdict.Slower or Verdict.Faster;

    /// <summary>It is worth deciding either way. The others are of interest only when they move.</summary>
    internal bool IsDecisive => Gated && !Definition.IsOnlyWatched;

    /// <summary>Those that are not decisive are many and noisy, and would lean by chance every night.</summary>
    internal double LeastLean => IsDecisive && !Definition.IsCounted ? VerdictRule.SomeLean : VerdictRule.ClearLean;

    /// <summary>Its interval rules nothing out, since a flag says that a rise may not show in its readings.</summary>
    internal bool MayHideRise => Flags.Any(flag => flag.Kind == Definition.HiddenBy);

    internal bool IsSuspicion => Leans == Verdict.Slower && !Follows;

    /// <summary>The base answers, and the head builds but hangs, crashes or is wrong.</summary>
    internal bool IsBreakage =>
        this is { BaseStatus: CaseStatus.Ok, HeadStatus: not (null or CaseStatus.Ok or CaseStatus.Unbuilt) };

    /// <summary>On a whole subject that has one case, whose own verdict says the same.</summary>
    internal bool IsRepeat => Case is null && CaseCount <= 1 && !Definition.IsOfSubject;

    /// <summary>The logarithm of the least change that its interval allows, in the direction of its estimate.</summary>
    internal double CertainSize =>
        Effect is not { } effect ? 0
        : effect.Median > 1 ? Math.Log(effect.Low)
        : -Math.Log(effect.High);

    internal bool Tends(Verdict direction) => Verdict == direction || Leans == direction;

    /// <summary>Keeps the figures of a change, and claims nothing from them.</summary>
    internal MetricVerdict Withheld(string? reason) => this with { Verdict = Verdict.Unclear, Detail = reason };

    internal MetricVerdict WithRemark(string? remark) =>
        remark is null ? this : this with { Detail = Detail is null ? remark : $"{Detail}; {remark}" };
}

/// <summary>One launch's readings of one metric, pair by pair.</summary>
/// <param name="Case">Null for a metric of the whole subject.</param>
internal sealed record LaunchPairs(string? Case, IReadOnlyList<double> Base, IReadOnlyList<double> Head);
