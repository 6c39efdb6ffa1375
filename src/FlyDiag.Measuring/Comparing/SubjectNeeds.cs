using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>What a subject lacks for its verdicts, judged once after each of its launches.</summary>
internal sealed class SubjectNeeds
{
    /// <summary>Two launches agree by chance too often for a case to be left alone after them.</summary>
    private const int SettlingLaunches = 3;

    /// <summary>A metric that does not gate is worth no more than these.</summary>
    private const int UngatedLaunches = 6;

    /// <summary>Among fewer, a stall of one pass in ten is too often not seen twice.</summary>
    private const int WatchingPairs = 48;

    /// <summary>
    /// A case claims time by the change that its pairs have not ruled out, in thresholds, up to this many.
    /// </summary>
    private const double MostWeight = 9;

    /// <summary>A suspect gets most of a launch, until its subject has a verdict of the kind that is sought.</summary>
    private const double SuspectWeight = 20;

    /// <summary>Of <see cref="VerdictRule.CertaintyOf"/>: about 19 chances in 20 that the direction is right.</summary>
    private const double SuspectCertainty = 0.8;

    /// <summary>In thresholds. A slow case's first few pairs give too wide an interval to tell by that.</summary>
    private const double SuspectSize = 3.7;

    /// <summary>An open case with little left to rule out is also the nearest to a verdict.</summary>
    private const double LeastOpenWeight = 2;

    /// <summary>For a decided case that only shows how much launches differ, or is not yet settled.</summary>
    private const double LeastWeight = 0.25;

    /// <summary>The standard error, as a share of the threshold, past which one launch's rounds add little.</summary>
    private const double EnoughPrecision = 0.3;

    private readonly SubjectEvidence subject;
    private readonly ComparisonOptions options;

    public SubjectNeeds(SubjectEvidence subject, ComparisonOptions options, Judge judge)
    {
        (this.subject, this.options) = (subject, options);
        var every = judge.Of(subject);
        var judged = every.FindAll(one => one.Ratio is not null && !one.Verdict.IsRepeat);
        var workMoved = every
            .Where(one => one.Verdict.Definition.HasFunctions && one.Verdict.Verdict == options.Sought)
            .Select(one => one.Verdict.Case)
            .ToHashSet();
        var ofCases = judged.Where(one => one.Verdict.Case is not null).ToLookup(one => one.Verdict.Case);
        var wholes = judged.FindAll(one => one.Verdict.Case is null);
        var counting = judged.FindAll(one => Counts(one.Verdict));
        var found = counting.FindAll(one => one.Verdict.Verdict == options.Sought);

        IsFound = found.Exists(one => one.Verdict.Case is not null || one.Verdict.Definition.IsOfSubject);
        IsAnswered =
            options.Only is null && options.Gates.Count > 0
                ? found.Exists(one => options.Gates.Contains(one.Verdict.Metric))
                : IsFound;
        var leaning = wholes.FindAll(one => IsDecisive(one.Verdict) && Leans(one));
        LeansThroughout = ofCases.Count > 2 && leaning.Exists(all => MostLean(all.Verdict.Metric));
        LeastOverallChange = leaning.Max(all => (double?)all.Verdict.CertainSize);

        // Once a case has its verdict, the subject has changed, whatever its cases come to together.
        var open = wholes.FindAll(one =>
            one.Verdict.Definition.IsOfSubject || !IsDecisive(one.Verdict) ? IsOpen(one) : !IsFound && Leans(one)
        );
        var isAllSuspect = open.Exists(IsSuspect);
        var needsAll = open.Count > 0 || counting.Exists(IsSuspect);
        NeedsOwnStart =
            subject.Metrics.Any(one => one.Metric.NeedsOwnStart && Counts(one.Metric.Name, options.IsGated(one.Metric)))
            || open.Exists(one => one.Verdict.Definition.NeedsOwnStart);
        LacksPairs =
            !IsFound
            && !options.ChangesOnly
            && counting.FindAll(one => one.Verdict is { Definition.IsOnlyWatched: true, Case: not null })
                is { Count: > 0 } watched
            && watched.Sum(one => one.Verdict.Pairs) < WatchingPairs;
        Cases =
        [
            .. from one in subject.Cases
            where one.Failure is null && subject.Watches(one, counted: false)
            let own = ofCases[one.Name].Where(IsOpen).ToList()
            let isOpen = !one.WasMeasured || own.Count > 0 || LacksPairs
            where isOpen || needsAll
            let isSuspect = own.Exists(IsSuspect)
            let weight = (isSuspect || workMoved.Contains(one.Name)) && !IsFound
                ? SuspectWeight
                : own.Select(WeightOf).DefaultIfEmpty(LeastOpenWeight).Max()
            let rounds = ofCases[one.Name]
                .Where(each => IsDecisive(each.Verdict) || own.Contains(each) || open.Exists(all => Joins(all, each)))
                .Max(each => (double?)UsefulRounds(each))
            select new CaseNeed(one, isOpen ? weight : LeastWeight, isAllSuspect || isSuspect, rounds ?? 0),
        ];

        bool MostLean(string metric) =>
            judged.Count(one => one.Verdict.Case is not null && one.Verdict.Metric == metric && Leans(one)) * 2
            > ofCases.Count;

        static bool Joins(Judged whole, Judged part) => whole.Verdict.Metric == part.Verdict.Metric;
    }

    public List<CaseNeed> Cases { get; }

    /// <summary>A metric that counts has a verdict in the sought direction.</summary>
    public bool IsFound { get; }

    /// <summary>The same, but of a metric that the user named, if any.</summary>
    public bool IsAnswered { get; }

    /// <summary>Most cases lean, so the verdict on them all lacks launches, and not pairs.</summary>
    public bool LeansThroughout { get; }

    public double? LeastOverallChange { get; }

    public bool NeedsOwnStart { get; }

    /// <summary>Too few to show a rare stall.</summary>
    public bool LacksPairs { get; }

    /// <summary>The subject's claim on the budget.</summary>
    public double Weight => Cases.Max(need => need.IsSuspect ? SuspectWeight : need.Weight);

    private int Sign => options.Sought == Verdict.Faster ? -1 : 1;

    private bool Counts(MetricVerdict verdict) => Counts(verdict.Metric, verdict.Gated);

    private bool Counts(string metric, bool isGated) => options.Only is { } only ? metric == only : isGated;

    private bool IsDecisive(MetricVerdict verdict) => options.Only is null ? verdict.IsDecisive : Counts(verdict);

    /// <summary>How far it has moved in the sought direction, in thresholds.</summary>
    private double SizeOf(Judged one) => Sign * one.Ratio!.Mean / Math.Log(1 + one.Verdict.Threshold);

    private double CertaintyOf(Judged one) => Sign * VerdictRule.CertaintyOf(one.Verdict.Ratio!);

    private bool Leans(Judged one) => one.Verdict.Verdict == Verdict.Unclear && SizeOf(one) > 1;

    /// <summary>It has probably moved, and what is missing for a verdict is mostly launches.</summary>
    private bool IsSuspect(Judged one) =>
        Leans(one)
        && (
            IsDecisive(one.Verdict)
                ? CertaintyOf(one) > SuspectCertainty || SizeOf(one) > SuspectSize
                : Counts(one.Verdict) && CertaintyOf(one) > VerdictRule.ClearLean && !one.Verdict.Follows
        );

    private bool IsOpen(Judged one)
    {
        var verdict = one.Verdict;
        if (IsDecisive(verdict))
        {
            var isSettled = verdict.IsChange || one.Ratio!.IsSettledWithin(verdict.Threshold);
            return (!isSettled || verdict.Launches < SettlingLaunches)
                && (Math.Abs(SizeOf(one)) > 1 || !options.ChangesOnly);
        }

        return options.Only is null
            && Leans(one)
            && !verdict.Follows
            && (
                verdict.Gated
                    ? CertaintyOf(one) > VerdictRule.SomeLean
                    : CertaintyOf(one) > VerdictRule.ClearLean && subject.Launches.Count < UngatedLaunches
            );
    }

    private double WeightOf(Judged one) =>
        one.Verdict.Verdict == Verdict.Same ? LeastWeight
        : IsDecisive(one.Verdict)
            ? Math.Clamp(
                SizeOf(one) + (one.Ratio!.MarginOfPairs / Math.Log(1 + one.Verdict.Threshold)),
                LeastOpenWeight,
                MostWeight
            )
        : LeastOpenWeight / 2;

    private static double UsefulRounds(Judged one) =>
        LaunchRatio.PairVariance(one.Parts[0].Ratios).Variance / Math.Pow(one.Verdict.Threshold * EnoughPrecision, 2);
}

/// <param name="Weight">Its claim on a launch's time.</param>
/// <param name="UsefulRounds">Past this many, one launch's rounds add little.</param>
internal sealed record CaseNeed(CaseEvidence Case, double Weight, bool IsSuspect, double UsefulRounds);
