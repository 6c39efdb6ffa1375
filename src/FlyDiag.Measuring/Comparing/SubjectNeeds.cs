using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>
/// Works out which of a subject's cases need more pairs, and how urgently. The scheduler makes a new instance after
/// each of the subject's launches. A verdict is called open while more pairs are wanted for it.
/// </summary>
internal sealed class SubjectNeeds
{
    /// <summary>
    /// The launches after which a decided case may be left alone. Two launches agree by chance too often.
    /// </summary>
    private const int SettlingLaunches = 3;

    /// <summary>The most launches that are spent on a metric that does not gate.</summary>
    private const int UngatedLaunches = 6;

    /// <summary>
    /// The pairs that are needed to watch for stalls. With fewer, a stall in one pass of ten is too often not seen
    /// twice.
    /// </summary>
    private const int WatchingPairs = 48;

    /// <summary>
    /// The cap on an ordinary weight. A case's weight is the size of the change that its pairs have not ruled out, in
    /// thresholds.
    /// </summary>
    private const double MostWeight = 9;

    /// <summary>
    /// The weight of a case that has probably changed. Such a case gets most of a launch, until its subject has a
    /// verdict in the sought direction.
    /// </summary>
    private const double LikelyChangeWeight = 20;

    /// <summary>
    /// The <see cref="VerdictRule.CertaintyOf"/> above which a lean is a likely change. The direction is then right
    /// about 19 times in 20.
    /// </summary>
    private const double LikelyChangeCertainty = 0.8;

    /// <summary>
    /// The size, in thresholds, above which a lean is a likely change whatever its certainty. A slow case's first few
    /// pairs give too wide an interval to judge by certainty.
    /// </summary>
    private const double LikelyChangeSize = 3.7;

    /// <summary>
    /// The least weight of an open case. A case with little left to rule out is also the nearest to a verdict, so it
    /// still deserves time.
    /// </summary>
    private const double LeastOpenWeight = 2;

    /// <summary>
    /// The weight of a decided case, which is measured only to show how much launches differ, or because it is not yet
    /// settled.
    /// </summary>
    private const double LeastWeight = 0.25;

    /// <summary>
    /// The standard error, as a share of the threshold, below which more rounds in one launch add little.
    /// </summary>
    private const double EnoughPrecision = 0.3;

    private readonly SubjectEvidence subject;
    private readonly ComparisonOptions options;

    public SubjectNeeds(SubjectEvidence subject, ComparisonOptions options, Judge judge)
    {
        (this.subject, this.options) = (subject, options);
        var all = judge.Of(subject);
        var timed = all.FindAll(judged => judged.Ratio is not null && !judged.Verdict.RepeatsOnlyCase);
        var casesWhoseWorkMoved = all.Where(judged =>
                judged.Verdict.Definition.HasFunctions && judged.Verdict.Verdict == options.Sought
            )
            .Select(judged => judged.Verdict.Case)
            .ToHashSet();
        var byCase = timed.Where(judged => judged.Verdict.Case is not null).ToLookup(judged => judged.Verdict.Case);
        var overall = timed.FindAll(judged => judged.Verdict.Case is null);
        var relevant = timed.FindAll(judged => IsRelevant(judged.Verdict));
        var found = relevant.FindAll(judged => judged.Verdict.Verdict == options.Sought);

        IsFound = found.Exists(judged => judged.Verdict.Case is not null || judged.Verdict.Definition.IsPerSubject);
        IsAnswered =
            options.OnlyMetric is null && options.Gates.Count > 0
                ? found.Exists(judged => options.Gates.Contains(judged.Verdict.Metric))
                : IsFound;
        var leaning = overall.FindAll(judged => IsDecisive(judged.Verdict) && Leans(judged));
        LeansThroughout = byCase.Count > 2 && leaning.Exists(judged => MostCasesLean(judged.Verdict.Metric));
        LeastOverallChange = leaning.Max(judged => (double?)judged.Verdict.SmallestChange);

        var openOverall = overall.FindAll(IsOverallOpen);
        var isOverallChangeLikely = openOverall.Exists(IsLikelyChange);
        var needsAllCases = openOverall.Count > 0 || relevant.Exists(IsLikelyChange);
        NeedsOwnStart =
            subject.Metrics.Any(watched =>
                watched.Metric.NeedsOwnStart && IsRelevant(watched.Metric.Name, options.IsGated(watched.Metric))
            ) || openOverall.Exists(judged => judged.Verdict.Definition.NeedsOwnStart);
        var onlyWatched = relevant.FindAll(judged =>
            judged.Verdict is { Definition.IsOnlyWatched: true, Case: not null }
        );
        LacksPairs =
            !IsFound
            && !options.ChangesOnly
            && onlyWatched.Count > 0
            && onlyWatched.Sum(judged => judged.Verdict.Pairs) < WatchingPairs;
        Cases = [.. subject.Cases.Select(NeedOf).OfType<CaseNeed>()];

        // Returns null for a case that the next launch need not measure.
        CaseNeed? NeedOf(CaseEvidence evidence)
        {
            if (evidence.Failure is not null || !subject.Watches(evidence, counted: false))
            {
                return null;
            }

            var open = byCase[evidence.Name].Where(IsOpen).ToList();
            var isOpen = !evidence.WasMeasured || open.Count > 0 || LacksPairs;
            if (!isOpen && !needsAllCases)
            {
                return null;
            }

            var isChangeLikely = open.Exists(IsLikelyChange);
            var weight =
                (isChangeLikely || casesWhoseWorkMoved.Contains(evidence.Name)) && !IsFound
                    ? LikelyChangeWeight
                    : open.Select(WeightOf).DefaultIfEmpty(LeastOpenWeight).Max();
            var rounds = byCase[evidence.Name]
                .Where(judged => IsDecisive(judged.Verdict) || open.Contains(judged) || IsPartOfOpenOverall(judged))
                .Max(judged => (double?)UsefulRounds(judged));
            var isSuspect = isOverallChangeLikely || isChangeLikely;
            return new CaseNeed(evidence, isOpen ? weight : LeastWeight, isSuspect, rounds ?? 0);
        }

        bool MostCasesLean(string metric)
        {
            var leaningCases = timed.Count(judged =>
                judged.Verdict.Case is not null && judged.Verdict.Metric == metric && Leans(judged)
            );
            return leaningCases * 2 > byCase.Count;
        }

        bool IsPartOfOpenOverall(InterimVerdict part) =>
            openOverall.Exists(judged => judged.Verdict.Metric == part.Verdict.Metric);
    }

    /// <summary>The cases that the next launch should measure. The list is empty if no launch is needed.</summary>
    public List<CaseNeed> Cases { get; }

    /// <summary>
    /// Whether a relevant metric is confirmed in the sought direction. A verdict on the mean of the cases is not
    /// enough.
    /// </summary>
    public bool IsFound { get; }

    /// <summary>
    /// Whether a metric that the user named as a gate is confirmed in the sought direction. If there is no such gate,
    /// or the budget is for one metric only, this equals <see cref="IsFound"/>.
    /// </summary>
    public bool IsAnswered { get; }

    /// <summary>
    /// Whether most cases lean, so that the overall verdict needs more launches rather than more pairs.
    /// </summary>
    public bool LeansThroughout { get; }

    /// <summary>
    /// The largest <see cref="MetricVerdict.SmallestChange"/> among the decisive overall verdicts that lean, or null if
    /// none leans.
    /// </summary>
    public double? LeastOverallChange { get; }

    /// <summary>
    /// Whether the two sides must start one after the other, for the sake of a metric such as start-up time.
    /// </summary>
    public bool NeedsOwnStart { get; }

    /// <summary>Whether there are still too few pairs to show a rare stall.</summary>
    public bool LacksPairs { get; }

    /// <summary>The subject's claim on the budget.</summary>
    public double Weight => Cases.Max(need => need.IsChangeLikely ? LikelyChangeWeight : need.Weight);

    private int Sign => options.Sought == Verdict.Faster ? -1 : 1;

    private bool IsRelevant(MetricVerdict verdict) => IsRelevant(verdict.Metric, verdict.Gated);

    /// <summary>
    /// Returns whether the budget is meant for a metric: the only one that was named, or else any that gates.
    /// </summary>
    private bool IsRelevant(string metric, bool isGated) => options.OnlyMetric is { } only ? metric == only : isGated;

    private bool IsDecisive(MetricVerdict verdict) =>
        options.OnlyMetric is null ? verdict.IsDecisive : IsRelevant(verdict);

    /// <summary>Returns how far the ratio has moved in the sought direction, in thresholds.</summary>
    private double SizeOf(InterimVerdict judged) => Sign * judged.Ratio!.Mean / Math.Log(1 + judged.Verdict.Threshold);

    private double CertaintyOf(InterimVerdict judged) => Sign * VerdictRule.CertaintyOf(judged.Verdict.Ratio!);

    private bool Leans(InterimVerdict judged) => judged.Verdict.Verdict == Verdict.Unclear && SizeOf(judged) > 1;

    /// <summary>Returns whether the metric has probably changed, so that its verdict mostly lacks launches.</summary>
    private bool IsLikelyChange(InterimVerdict judged) =>
        Leans(judged)
        && (
            IsDecisive(judged.Verdict)
                ? CertaintyOf(judged) > LikelyChangeCertainty || SizeOf(judged) > LikelyChangeSize
                : IsRelevant(judged.Verdict) && CertaintyOf(judged) > VerdictRule.ClearLean && !judged.Verdict.Follows
        );

    /// <summary>Returns whether more pairs are wanted for a verdict.</summary>
    private bool IsOpen(InterimVerdict judged)
    {
        var verdict = judged.Verdict;
        if (IsDecisive(verdict))
        {
            var isSettled = verdict.IsChange || judged.Ratio!.IsSettledWithin(verdict.Threshold);
            return (!isSettled || verdict.Launches < SettlingLaunches)
                && (Math.Abs(SizeOf(judged)) > 1 || !options.ChangesOnly);
        }

        return options.OnlyMetric is null
            && Leans(judged)
            && !verdict.Follows
            && (
                verdict.Gated
                    ? CertaintyOf(judged) > VerdictRule.SomeLean
                    : CertaintyOf(judged) > VerdictRule.ClearLean && subject.Launches.Count < UngatedLaunches
            );
    }

    /// <summary>Returns whether more pairs are wanted for a verdict on the whole subject.</summary>
    private bool IsOverallOpen(InterimVerdict judged)
    {
        if (judged.Verdict.Definition.IsPerSubject || !IsDecisive(judged.Verdict))
        {
            return IsOpen(judged);
        }

        // Once one case is confirmed, the subject has changed, whatever the mean of its cases comes to.
        return !IsFound && Leans(judged);
    }

    private double WeightOf(InterimVerdict judged)
    {
        if (judged.Verdict.Verdict == Verdict.Same)
        {
            return LeastWeight;
        }

        if (!IsDecisive(judged.Verdict))
        {
            return LeastOpenWeight / 2;
        }

        var notRuledOut = SizeOf(judged) + (judged.Ratio!.MarginOfPairs / Math.Log(1 + judged.Verdict.Threshold));
        return Math.Clamp(notRuledOut, LeastOpenWeight, MostWeight);
    }

    private static double UsefulRounds(InterimVerdict judged) =>
        LaunchRatio.PairVariance(judged.Parts[0].Ratios).Variance
        / Math.Pow(judged.Verdict.Threshold * EnoughPrecision, 2);
}

/// <summary>What one case needs from the next launch.</summary>
/// <param name="Weight">The case's claim on the launch's time, relative to the other cases.</param>
/// <param name="IsChangeLikely">Whether the case, or the subject as a whole, has probably changed.</param>
/// <param name="UsefulRounds">The number of rounds beyond which one launch adds little.</param>
internal sealed record CaseNeed(CaseEvidence Case, double Weight, bool IsChangeLikely, double UsefulRounds);
