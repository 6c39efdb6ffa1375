using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>
/// Checks one subject's counts against time, in the cases that are not timed anyway. Every counter misses something,
/// so a short launch without a counter takes a rough reading. A case in which that disagrees with the count is timed.
/// </summary>
internal sealed class TimeCheck(SubjectEvidence subject, Judge judge, ComparisonOptions options)
{
    private const int MostRounds = 16;

    /// <summary>These launches are made even after the budget has ended, if only for their first case.</summary>
    private const int LeastLaunches = 3;

    private static readonly TimeSpan LongestRoughReading = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan TimeOfCase = TimeSpan.FromSeconds(4);
    private static readonly string[] TimedMetrics = [FirstTime.Key, TotalTime.Key, CpuTime.Key];

    private readonly Dictionary<string, RoughReading> readings = [];
    private readonly Dictionary<string, Verdict> disagreements = [];
    private SubjectEvidence? timed;

    public SubjectEvidence Subject => subject;

    /// <summary>The cases in which a count gates and nothing is timed.</summary>
    public List<CaseEvidence> Cases =>
        [
            .. subject
                .Metrics.Where(watched => watched.Metric is { IsCounted: true, IsHeadline: true })
                .Where(watched => options.ChecksCounts && options.IsGated(watched.Metric))
                .SelectMany(watched => watched.Cases)
                .Distinct()
                .Where(evidence => evidence is { Failure: null, Counts.WasLaunched: true })
                .Where(evidence => !subject.Watches(evidence, counted: false)),
        ];

    public IReadOnlyCollection<string> Disagreeing => disagreements.Keys;

    public async Task ReadRoughlyAsync(TimeSpan left, CancellationToken cancellation)
    {
        var plans = Cases.ConvertAll(evidence => new CasePlan(evidence.Name, MostRounds, LongestRoughReading));
        var plan = new LaunchPlan(plans, StartTogether: true, left) { IsRough = true };
        var launch = await subject.Source.LaunchAsync(plan, cancellation);
        KeepFailuresOf(launch);
        var counts = judge.Of(subject).ConvertAll(judged => judged.Verdict);
        foreach (var pair in launch.Cases.Where(pair => !pair.HasFailed))
        {
            var name = pair.Head.Case;
            readings[name] = new RoughReading(pair);
            var (work, firstWork) = (Find(counts, name, TotalWork.Key), Find(counts, name, FirstWork.Key));
            if (readings[name].DisagreementWith(work, firstWork) is { } direction)
            {
                disagreements[name] = direction;
            }
        }
    }

    /// <summary>Times the cases that disagree, until time has decided or the budget has ended.</summary>
    public async Task TimeAsync(TimeSpan left, CancellationToken cancellation)
    {
        var watched = disagreements.Keys.SelectMany(
            _ => TimedMetrics,
            (name, metric) => new CaseMetric(new CaseId(subject.Subject, name), metric)
        );
        timed = new SubjectEvidence([.. watched], subject.Source);
        while (
            Undecided() is { Count: > 0 } open
            && (timed.Launches.Count < LeastLaunches || left > timed.Launches[^1].Elapsed)
        )
        {
            var plans = open.ConvertAll(name => new CasePlan(name, MostRounds, TimeOfCase));
            var launch = await subject.Source.LaunchAsync(
                new LaunchPlan(plans, StartTogether: true, left),
                cancellation
            );
            timed.Add(launch);
            KeepFailuresOf(launch);
            left -= launch.Elapsed;
        }
    }

    /// <summary>
    /// Adds the rough readings, the changes that time confirmed, and a failure for each unchecked count.
    /// </summary>
    public PairedComparison AddTo(PairedComparison comparison)
    {
        var timing = judge.Compare(comparison.Base, comparison.Head, timed is null ? [] : [timed]);
        var changes = timing.Verdicts.Where(verdict => verdict is { Case: not null, IsChange: true }).ToList();
        var changed = changes.Select(verdict => verdict.Case).ToHashSet();
        var ending = comparison.Partial ? "it was interrupted" : "the budget ended";
        var failures = Cases
            .Select(evidence => FailureOf(evidence.Name, comparison, timing, ending))
            .OfType<MetricVerdict>()
            .ToList();
        return comparison with
        {
            Verdicts =
            [
                .. comparison.Verdicts.Select(WithRoughTimes),
                .. changes.Where(change => !failures.Exists(failure => failure.Case == change.Case)),
                .. failures,
            ],
            Breakdown = [.. comparison.Breakdown, .. timing.Breakdown.Where(part => changed.Contains(part.Case))],
            Sides = [.. comparison.Sides, .. timing.Sides],
        };
    }

    private MetricVerdict WithRoughTimes(MetricVerdict verdict) =>
        verdict is { Case: { } name, Definition.IsHeadline: true, Verdict: not Verdict.Failed }
        && verdict.Subject == subject.Subject
        && readings.TryGetValue(name, out var reading)
            ? verdict with
            {
                RoughTimes = reading.Times,
            }
            : verdict;

    /// <summary>
    /// A higher count fails the command unless time overrules it, and a missing count is a failure already.
    /// </summary>
    private MetricVerdict? FailureOf(string name, PairedComparison comparison, PairedComparison timing, string ending)
    {
        var work = comparison.Find(subject.Subject, name, TotalWork.Key)?.Verdict;
        var isOverruled = Find(timing.Verdicts, name, TotalTime.Key)?.Verdict == Verdict.Faster;
        if (work == Verdict.Failed || (work == Verdict.Slower && !isOverruled))
        {
            return null;
        }

        var failure = new MetricVerdict(subject.Subject, name, TotalTime.Key, Verdict.Failed) { Gated = true };
        if (!readings.ContainsKey(name))
        {
            return failure with { Detail = $"{ending} before its count was checked against time" };
        }

        var mayBeSlower = disagreements.TryGetValue(name, out var direction) && direction == Verdict.Slower;
        return mayBeSlower && Undecided().Contains(name)
            ? failure with
            {
                Detail = $"a rough reading shows more time than its count explains, and {ending} before time decided",
            }
            : null;
    }

    private List<string> Undecided()
    {
        var verdicts = timed is null ? [] : judge.Compare(CommitInfo.None, CommitInfo.None, [timed]).Verdicts;
        return
        [
            .. disagreements.Keys.Where(name =>
                !IsDecided(Find(verdicts, name, TotalTime.Key), Find(verdicts, name, FirstTime.Key))
            ),
        ];
    }

    private bool IsDecided(MetricVerdict? total, MetricVerdict? first)
    {
        if (total is null || first is null)
        {
            return false;
        }

        // A case that the launches never reached has a failed verdict too.
        if (total.Verdict == Verdict.Failed)
        {
            return total.HeadStatus is not null;
        }

        var mayBeGain = disagreements[total.Case!] == Verdict.Faster && total.Ratio!.Median < 1 / RoughRule.ClearRatio;
        return total.Verdict == Verdict.Slower
            || first.Verdict == Verdict.Slower
            || (RulesOutLargeLoss(total) && RulesOutLargeLoss(first) && (total.IsChange || !mayBeGain));
    }

    private static bool RulesOutLargeLoss(MetricVerdict time)
    {
        if (time is not { Ratio: { } ratio, Base: { } baseMs, Launches: >= ComparisonScheduler.LeastLaunches })
        {
            return false;
        }

        var mayBreakPromise =
            ratio.High >= RoughRule.PromisedRatio && baseMs * (ratio.High - 1) >= RoughRule.PromisedMs;
        var looksSlower = RoughRule.DirectionOf(baseMs, baseMs * ratio.Median) == Verdict.Slower;
        return time.Verdict == Verdict.Same || (!mayBreakPromise && !looksSlower);
    }

    /// <summary>A subject that fails only without its counter has failed all the same.</summary>
    private void KeepFailuresOf(PairedLaunch launch)
    {
        foreach (var pair in launch.Cases.Where(pair => pair.HasFailed))
        {
            subject.Cases.First(evidence => evidence.Name == pair.Head.Case).Add(pair);
        }
    }

    private static MetricVerdict? Find(IEnumerable<MetricVerdict> verdicts, string name, string metric) =>
        verdicts.FirstOrDefault(verdict => verdict.Case == name && verdict.Metric == metric);
}
