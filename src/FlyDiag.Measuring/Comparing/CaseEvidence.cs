using FlyDiag.Measuring.Sampling;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>What the launches so far have shown of one case at two revisions.</summary>
internal sealed class CaseEvidence(string subject, string name)
{
    private readonly List<CasePair> timed = [];
    private readonly Dictionary<Metric, List<LaunchRatio>> untrimmed = Enum.GetValues<Metric>()
        .ToDictionary(metric => metric, _ => new List<LaunchRatio>());
    private readonly Dictionary<Metric, IReadOnlyList<LaunchRatio>> trimmed = [];

    public string Name => name;

    public CasePair? Failure { get; private set; }

    /// <summary>The subject cannot take part, and could not before either.</summary>
    public bool IsUnsupported => Failure is { Head.Status: CaseStatus.Unsupported, Base.Status: not CaseStatus.Ok };

    /// <summary>Both sides may be one and the same process.</summary>
    public bool IsOutsideWork =>
        timed.Any(pair => pair.Base.Flags.Concat(pair.Head.Flags).Any(flag => flag.Kind == Flag.OutsideWork));

    /// <summary>The launches with times on both sides, unless the case has failed since.</summary>
    public IReadOnlyList<CasePair> Timed => Failure is null ? timed : [];

    /// <summary>The standard deviation of one pair's logarithm, in the noisier metric.</summary>
    public double PairSpread => Math.Sqrt(trimmed.Values.Max(launches => LaunchRatio.PairVariance(launches).Variance));

    /// <summary>The logarithm of the largest slowdown, in either metric, that more pairs could rule out.</summary>
    public double HighByPairs =>
        timed.Count == 0
            ? 0
            : trimmed.Values.Max(launches => LogRatio.Of(launches, LaunchVariance.Shared([])).HighByPairs);

    public void Add(CasePair pair)
    {
        if (pair.HasFailed)
        {
            Failure ??= pair;
            return;
        }

        timed.Add(pair);
        foreach (var metric in Enum.GetValues<Metric>())
        {
            untrimmed[metric]
                .Add(LaunchRatio.Of(PairedRatios.Of(pair.Head, pair.Base, metric).Select(one => one.Ratio)));
        }
    }

    /// <summary>To be called after every launch, which tells more of how much launches differ.</summary>
    public void Trim(Metric metric, VariancePart betweenLaunches) =>
        trimmed[metric] = TrimmedLaunches.Of(untrimmed[metric], betweenLaunches);

    public IReadOnlyList<LaunchRatio> UntrimmedRatiosOf(Metric metric) => Timed.Count == 0 ? [] : untrimmed[metric];

    public IReadOnlyList<LaunchRatio> RatiosOf(Metric metric) => Timed.Count == 0 ? [] : trimmed[metric];

    /// <summary>The verdict and the ratio alone.</summary>
    public ComparisonResult Judge(Metric metric, VerdictRule rule, VariancePart betweenLaunches)
    {
        if (Timed.Count == 0)
        {
            return Failed(metric);
        }

        var (verdict, ratio) = rule.Decide(LogRatio.Of(RatiosOf(metric), betweenLaunches));
        return new ComparisonResult(subject, name, metric, verdict)
        {
            Ratio = ratio,
            LeansSlower = rule.LeansSlower(verdict, ratio),
            Pairs = RatiosOf(metric).Sum(launch => launch.Pairs),
            Launches = timed.Count,
        };
    }

    /// <summary>Adds the times and the remarks that a report shows.</summary>
    public ComparisonResult Describe(ComparisonResult result)
    {
        var metric = result.Metric;
        if (result.Verdict == Verdict.Failed)
        {
            return result;
        }

        var largest = timed.MaxBy(pair => pair.Head.SampleCount)!;
        string?[] remarks =
        [
            metric == Metric.Total && result.Verdict is Verdict.Slower or Verdict.Faster
                ? PhaseShift.Describe(largest.Base.Attribution, largest.Head.Attribution, result.Verdict)
                : null,
            timed.Count(pair => pair.Base.Unsettled || pair.Head.Unsettled) * 2 >= timed.Count
                ? "times were still falling"
                : null,
        ];
        return result with
        {
            Verdict = result.Verdict == Verdict.Same && IsOutsideWork ? Verdict.Unclear : result.Verdict,
            Flags = [.. FlagsOf(pair => pair.Head).Concat(FlagsOf(pair => pair.Base)).DistinctBy(flag => flag.Kind)],
            BaseBlankMs = BlankOf(pair => pair.Base),
            HeadBlankMs = BlankOf(pair => pair.Head),
            BaseMs = TimeOf(pair => pair.Base, metric),
            HeadMs = TimeOf(pair => pair.Head, metric),
            Detail = string.Join("; ", remarks.OfType<string>()) is { Length: > 0 } detail ? detail : null,
        };
    }

    /// <summary>Every sample of each side, under the names "SUBJECT base" and "SUBJECT head".</summary>
    public IEnumerable<CaseResult> Sides()
    {
        return timed.Count == 0 ? [] : [Side("base", pair => pair.Base), Side("head", pair => pair.Head)];

        CaseResult Side(string label, Func<CasePair, CaseResult> side) =>
            side(timed[0]) with
            {
                Subject = $"{subject} {label}",
                Samples =
                [
                    .. timed.SelectMany(
                        (pair, launch) => side(pair).Samples.Select(sample => sample with { Launch = launch })
                    ),
                ],
            };
    }

    private IEnumerable<Sample> Counted(Func<CasePair, CaseResult> side) =>
        timed.SelectMany(pair => side(pair).Samples).Where(sample => !sample.Warmup);

    private Estimate TimeOf(Func<CasePair, CaseResult> side, Metric metric) =>
        Medians.Estimate(Counted(side).Select(sample => sample.Of(metric)!.Value));

    private Estimate? BlankOf(Func<CasePair, CaseResult> side) =>
        Counted(side).Select(sample => sample.BlankMs).OfType<double>().ToList() is { Count: > 0 } blanks
            ? Medians.Estimate(blanks)
            : null;

    /// <summary>One launch may have too few samples to show two modes.</summary>
    private IEnumerable<Flag> FlagsOf(Func<CasePair, CaseResult> side) =>
        timed
            .SelectMany(pair => side(pair).Flags)
            .Append(SampleFlags.TwoModes([.. Counted(side).Select(sample => sample.TotalMs)]))
            .OfType<Flag>();

    private ComparisonResult Failed(Metric metric)
    {
        var failed = new ComparisonResult(subject, name, metric, Verdict.Failed);
        if (Failure is not var (before, after, _))
        {
            return failed with { Detail = "it was not measured" };
        }

        var (side, cause) = after.Status != CaseStatus.Ok ? ("head", after) : ("base", before);
        return failed with
        {
            BaseStatus = before.Status,
            HeadStatus = after.Status,
            Detail = $"{side} {ResultJson.NameOf(cause.Status)}: {cause.Detail}",
            StderrTail = cause.StderrTail,
        };
    }
}
