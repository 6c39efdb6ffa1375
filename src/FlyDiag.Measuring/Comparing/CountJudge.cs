using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>One case in the counting launches of two revisions.</summary>
/// <param name="Obstacle">Why they do not compare, if so.</param>
internal sealed record CountPair(IReadOnlyList<CountedCase> Base, IReadOnlyList<CountedCase> Head, string? Obstacle);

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
        var cases = watched.Cases.FindAll(one => !one.IsUnsupported);
        var verdicts = cases
            .Select(one => Of(one, blank with { Case = one.Name }, options))
            .OfType<MetricVerdict>()
            .ToList();
        var counted = verdicts.FindAll(one => one.Ratio is not null);
        if (counted.Count == 0)
        {
            return verdicts;
        }

        var whole = Decide(
            blank with
            {
                Cases = counted.ConvertAll(one => one.Case!),
                CaseCount = counted.Count,
            },
            new Estimate(Mean(one => one.Ratio!.Median), Mean(one => one.Ratio!.Low), Mean(one => one.Ratio!.High)),
            Mean(one => one.Base!.Value),
            counted.Min(one => one.Launches)
        );

        // Beside a failed case, the others together can show more work, but nothing else.
        var isWhole = counted.Count == verdicts.Count || whole.Verdict == Verdict.Slower;
        return [.. verdicts, isWhole ? whole : whole with { Verdict = Verdict.Failed, Leans = null }];

        double Mean(Func<MetricVerdict, double> read) => Math.Exp(counted.Average(one => Math.Log(read(one))));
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

        var launches = Math.Min(counts.Base.Count, counts.Head.Count);
        var verdict = Decide(blank, CountRule.RatioOf(before, after), before.Median, launches);
        var spread = Math.Max(before.High / before.Low, after.High / after.Low) - 1;
        return verdict with
        {
            Pairs = launches * counts.Head[0].Samples.Count,
            Apart = (before, after),
            Flags = metric.IsHeadline
                ? [.. counts.Head.Concat(counts.Base).SelectMany(one => one.Flags).DistinctBy(flag => flag.Kind)]
                : [],
            Detail =
                verdict.Verdict == Verdict.Unclear && spread > blank.Threshold / 2
                    ? "launches of one revision disagree, as they do where a timer or a race decides what runs"
                    : null,
            Grew =
                verdict.IsChange && metric.HasFunctions
                    ? FunctionChange.Between(
                        counts.Base[0].Functions,
                        counts.Head[0].Functions,
                        after.Median - before.Median
                    )
                    : [],
        };

        // Each launch gives its mean: counts move from edit to edit, but alike in every launch.
        Estimate? Summarize(IReadOnlyList<CountedCase> side)
        {
            var read = side.Select(launch => metric.ReadingsOf(LaunchSide.Of(launch)).ToList()).ToList();
            return read.Exists(readings => readings.Count == 0)
                ? null
                : metric.Summarize(read.ConvertAll(readings => readings.Average(reading => reading.Value)));
        }
    }

    private static MetricVerdict Decide(MetricVerdict blank, Estimate ratio, double before, int launches)
    {
        var verdict = CountRule.Decide(ratio, blank.Threshold, launches);
        return blank with
        {
            Verdict = verdict,
            Ratio = ratio.Map(Numbers.Stored),
            Base = Math.Round(before),
            Head = Math.Round(before * ratio.Median),
            Leans = verdict == Verdict.Unclear ? VerdictRule.LeanOf(ratio, blank.Threshold, blank.LeastLean) : null,
            Launches = launches,
        };
    }
}
