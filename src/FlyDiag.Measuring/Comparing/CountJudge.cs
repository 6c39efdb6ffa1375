using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>Gives a counted metric its verdicts: one for each case, and one for the subject.</summary>
internal static class CountJudge
{
    public static IEnumerable<MetricVerdict> Of(string subject, WatchedMetric watched, ComparisonOptions options)
    {
        var metric = watched.Metric;
        var blank = new MetricVerdict(subject, null, metric.Name, Verdict.Failed)
        {
            Gated = options.IsGated(metric),
            Threshold = options.ThresholdOf(metric),
        };
        var byCase = watched
            .Cases.Where(evidence => !evidence.IsUnsupported)
            .Select(evidence => (evidence.Counts, Verdict: Of(evidence, blank with { Case = evidence.Name }, options)))
            .Where(entry => entry.Verdict is not null)
            .ToList();

        // Levels of work belong to a process, so one case that was launched often enough confirms the others.
        var confirmed = byCase
            .Where(entry => entry.Verdict!.IsChange && entry.Counts!.IsConfirmed)
            .Select(entry => entry.Verdict!.Verdict)
            .ToHashSet();
        var verdicts = byCase.ConvertAll(entry =>
            Confirm(entry.Verdict!, confirmed, lacksLaunches: entry.Counts?.LacksLaunches == true)
        );
        var counted = verdicts.FindAll(one => one.Ratio is not null);
        if (counted.Count == 0)
        {
            return verdicts;
        }

        var fewest = counted.Min(one => one.Launches);
        var whole = Decide(
            blank with
            {
                Cases = counted.ConvertAll(one => one.Case!),
                CaseCount = counted.Count,
            },
            new Estimate(Mean(one => one.Ratio!.Median), Mean(one => one.Ratio!.Low), Mean(one => one.Ratio!.High)),
            Mean(one => one.Base!.Value),
            (fewest, fewest)
        );
        whole = Confirm(whole, confirmed, lacksLaunches: false);

        // Beside a failed case, the others together can show more work, but nothing else.
        var isWhole = counted.Count == verdicts.Count || whole.Verdict == Verdict.Slower;
        return [.. verdicts, isWhole ? whole : whole with { Verdict = Verdict.Failed, Leans = null }];

        double Mean(Func<MetricVerdict, double> read) => Math.Exp(counted.Average(one => Math.Log(read(one))));
    }

    /// <param name="confirmed">The directions in which enough launches have shown a change of this metric.</param>
    private static MetricVerdict Confirm(MetricVerdict verdict, HashSet<Verdict> confirmed, bool lacksLaunches)
    {
        if (lacksLaunches && verdict.Gated && verdict.Tends(Verdict.Slower) && !confirmed.Contains(Verdict.Slower))
        {
            return new MetricVerdict(verdict.Subject, verdict.Case, verdict.Metric, Verdict.Failed)
            {
                Gated = true,
                Threshold = verdict.Threshold,
                Detail = $"its {verdict.Metric} looks higher, and the budget ended before more launches confirmed that",
            };
        }

        return verdict.IsChange && !confirmed.Contains(verdict.Verdict)
            ? verdict.Withheld("further launches have not confirmed it") with
            {
                Leans = verdict.Verdict,
                AwaitsConfirmation = true,
            }
            : verdict;
    }

    /// <summary>Null where there is no count, and no gate that needs one; the comparison's notes say why.</summary>
    private static MetricVerdict? Of(CaseEvidence evidence, MetricVerdict blank, ComparisonOptions options)
    {
        if (evidence.Failure is not null)
        {
            return evidence.Explain(blank);
        }

        if (evidence.Counts is not { Obstacle: null } counts)
        {
            var cause = evidence.Counts?.Obstacle ?? "it was not measured";
            return blank.Gated ? blank with { Detail = cause } : null;
        }

        var metric = blank.Definition;
        if ((Summarize(counts.Base), Summarize(counts.Head)) is not ({ } before, { } after))
        {
            return options.Gates.Contains(metric.Name)
                ? blank with
                {
                    Detail = $"{metric.Name} is gated, but its counter does not give it",
                }
                : null;
        }

        var ratio = CountRule.RatioOf(before, after);
        var verdict = Decide(blank, ratio, before.Median, (counts.Base.Count, counts.Head.Count));
        var spread = Math.Max(before.High / before.Low, after.High / after.Low) - 1;
        var described = verdict with
        {
            Pairs = verdict.Launches * counts.Head[0].Samples.Count,
            Apart = (before, after),
            Flags = metric.IsHeadline
                ? [.. counts.Head.Concat(counts.Base).SelectMany(one => one.Flags).DistinctBy(flag => flag.Kind)]
                : [],
            Detail =
                verdict.Verdict == Verdict.Unclear && spread > blank.Threshold / 2
                    ? "launches of one revision disagree, as they do where a timer or a race decides what runs"
                    : null,
        };
        return counts.WhyMisleading(verdict.Verdict) is { } reason ? described.Withheld(reason) : described;

        // Each launch gives its mean: counts move from edit to edit, but alike in every launch.
        Estimate? Summarize(IReadOnlyList<CountedCase> side)
        {
            var read = side.Select(launch => metric.ReadingsOf(LaunchSide.Of(launch)).ToList()).ToList();
            return read.Exists(readings => readings.Count == 0)
                ? null
                : metric.Summarize(read.ConvertAll(readings => readings.Average(reading => reading.Value)));
        }
    }

    private static MetricVerdict Decide(
        MetricVerdict blank,
        Estimate ratio,
        double before,
        (int Base, int Head) launches
    )
    {
        var verdict = CountRule.Decide(ratio, blank.Threshold, launches.Base, launches.Head);
        return blank with
        {
            Verdict = verdict,
            Ratio = ratio.Map(Numbers.Stored),
            Base = Math.Round(before),
            Head = Math.Round(before * ratio.Median),
            Leans = verdict == Verdict.Unclear ? VerdictRule.LeanOf(ratio, blank.Threshold, blank.LeastLean) : null,
            Launches = Math.Min(launches.Base, launches.Head),
        };
    }
}
