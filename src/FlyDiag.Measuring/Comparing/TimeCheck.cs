using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>
/// Checks one subject's counts against time, in the cases that are not timed anyway. Every counter misses something, so
/// a short launch without a counter takes a rough reading. If that reading disagrees with the count, the case is timed
/// properly.
/// </summary>
internal sealed class TimeCheck(SubjectEvidence subject, Judge judge, ComparisonOptions options)
{
    private const int MostRounds = 16;

    /// <summary>
    /// The number of timed launches that are made even after the budget has ended, if only for their first case.
    /// </summary>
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

    /// <summary>The names of the cases whose rough reading disagrees with their count.</summary>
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
            UndecidedCases() is { Count: > 0 } open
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
    /// Returns the comparison with the rough readings, the changes that time confirmed, and a failure for each count
    /// that could not be checked.
    /// </summary>
    public PairedComparison AddTo(PairedComparison comparison)
    {
        var timing = judge.Compare(comparison.Base, comparison.Head, timed is null ? [] : [timed]);
        var changes = timing.Verdicts.Where(verdict => verdict is { Case: not null, IsChange: true }).ToList();
        var changed = changes.Select(verdict => verdict.Case).ToHashSet();
        var whyEnded = comparison.Partial ? "it was interrupted" : "the budget ended";
        var failures = Cases
            .Select(evidence => FailureOf(evidence.Name, comparison, timing, whyEnded))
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
    /// Returns a failure if the check of a case was not finished, and otherwise null. No failure is needed for a
    /// missing count, which is a failure already, or for a higher count that time has not overruled, which fails the
    /// command anyway.
    /// </summary>
    private MetricVerdict? FailureOf(string name, PairedComparison comparison, PairedComparison timing, string whyEnded)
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
            return failure with { Detail = $"{whyEnded} before its count was checked against time" };
        }

        var mayBeSlower = disagreements.TryGetValue(name, out var direction) && direction == Verdict.Slower;
        return mayBeSlower && UndecidedCases().Contains(name)
            ? failure with
            {
                Detail = $"a rough reading shows more time than its count explains, and {whyEnded} before time decided",
            }
            : null;
    }

    private List<string> UndecidedCases()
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

        // A case that the launches never reached has a failed verdict too, but without a status, and is not decided.
        if (total.Verdict == Verdict.Failed)
        {
            return total.HeadStatus is not null;
        }

        var mayBeGain = disagreements[total.Case!] == Verdict.Faster && total.Ratio!.Median < 1 / RoughRule.ClearRatio;
        return total.Verdict == Verdict.Slower
            || first.Verdict == Verdict.Slower
            || (RulesOutLargeLoss(total) && RulesOutLargeLoss(first) && (total.IsChange || !mayBeGain));
    }

    /// <summary>
    /// Returns whether a verdict on time rules out the slowdown that <see cref="RoughRule"/> promises to catch.
    /// </summary>
    private static bool RulesOutLargeLoss(MetricVerdict time)
    {
        if (time is not { Ratio: { } ratio, Base: { } baseMs, Launches: >= ComparisonScheduler.LeastLaunches })
        {
            return false;
        }

        var mayBeLargeLoss = ratio.High >= RoughRule.PromisedRatio && baseMs * (ratio.High - 1) >= RoughRule.PromisedMs;
        var looksSlower = RoughRule.DirectionOf(baseMs, baseMs * ratio.Median) == Verdict.Slower;
        return time.Verdict == Verdict.Same || (!mayBeLargeLoss && !looksSlower);
    }

    /// <summary>
    /// Records a launch's failures with the subject's cases. A subject that fails only without its counter has still
    /// failed.
    /// </summary>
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
