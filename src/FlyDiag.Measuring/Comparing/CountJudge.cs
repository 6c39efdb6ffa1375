using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>Decides the verdicts on a counted metric: one for each case, and one for the subject as a whole.</summary>
internal static class CountJudge
{
    public static IEnumerable<MetricVerdict> Of(string subject, WatchedMetric watched, ComparisonOptions options)
    {
        var metric = watched.Metric;
        var template = new MetricVerdict(subject, null, metric.Name, Verdict.Failed)
        {
            Gated = options.IsGated(metric),
            Threshold = options.ThresholdOf(metric),
        };
        var byCase = watched
            .Cases.Where(evidence => !evidence.IsUnsupported)
            .Select(evidence =>
                (evidence.Counts, Verdict: JudgeCase(evidence, template with { Case = evidence.Name }, options))
            )
            .Where(entry => entry.Verdict is not null)
            .ToList();

        // The amount of work varies from process to process, and the cases share a process. So one case that was
        // launched often enough confirms the others that moved the same way.
        var confirmed = byCase
            .Where(entry => entry.Verdict!.IsChange && entry.Counts!.IsConfirmed)
            .Select(entry => entry.Verdict!.Verdict)
            .ToHashSet();
        var verdicts = byCase.ConvertAll(entry =>
            RequireConfirmation(entry.Verdict!, confirmed, lacksLaunches: entry.Counts?.LacksLaunches == true)
        );
        var counted = verdicts.FindAll(verdict => verdict.Ratio is not null);
        if (counted.Count == 0)
        {
            return verdicts;
        }

        var fewestLaunches = counted.Min(verdict => verdict.Launches);
        var overall = Decide(
            template with
            {
                Cases = counted.ConvertAll(verdict => verdict.Case!),
                CaseCount = counted.Count,
            },
            new Estimate(
                GeometricMean(verdict => verdict.Ratio!.Median),
                GeometricMean(verdict => verdict.Ratio!.Low),
                GeometricMean(verdict => verdict.Ratio!.High)
            ),
            GeometricMean(verdict => verdict.Base!.Value),
            (fewestLaunches, fewestLaunches)
        );
        overall = RequireConfirmation(overall, confirmed, lacksLaunches: false);

        // If a case has failed, the others together can still show more work, but they cannot show any other verdict.
        var isOverallValid = counted.Count == verdicts.Count || overall.Verdict == Verdict.Slower;
        return [.. verdicts, isOverallValid ? overall : overall with { Verdict = Verdict.Failed, Leans = null }];

        double GeometricMean(Func<MetricVerdict, double> read) =>
            Math.Exp(counted.Average(verdict => Math.Log(read(verdict))));
    }

    /// <summary>
    /// Makes a change unclear until enough launches have confirmed its direction. A gated count that looks higher
    /// becomes a failure if the budget ended before that.
    /// </summary>
    /// <param name="confirmed">The directions in which enough launches have shown a change of this metric.</param>
    private static MetricVerdict RequireConfirmation(
        MetricVerdict verdict,
        HashSet<Verdict> confirmed,
        bool lacksLaunches
    )
    {
        if (lacksLaunches && verdict.Gated && verdict.IsOrLeans(Verdict.Slower) && !confirmed.Contains(Verdict.Slower))
        {
            return new MetricVerdict(verdict.Subject, verdict.Case, verdict.Metric, Verdict.Failed)
            {
                Gated = true,
                Threshold = verdict.Threshold,
                Detail = $"its {verdict.Metric} looks higher, and the budget ended before more launches confirmed that",
            };
        }

        return verdict.IsChange && !confirmed.Contains(verdict.Verdict)
            ? verdict.AsUnclear("further launches have not confirmed it") with
            {
                Leans = verdict.Verdict,
                AwaitsConfirmation = true,
            }
            : verdict;
    }

    /// <summary>
    /// Returns the verdict on one case, or null if there is no count and no gate needs one. The notes of the comparison
    /// then say why.
    /// </summary>
    private static MetricVerdict? JudgeCase(CaseEvidence evidence, MetricVerdict template, ComparisonOptions options)
    {
        if (evidence.Failure is not null)
        {
            return evidence.Explain(template);
        }

        if (evidence.Counts is not { Obstacle: null } counts)
        {
            var cause = evidence.Counts?.Obstacle ?? "it was not measured";
            return template.Gated ? template with { Detail = cause } : null;
        }

        var metric = template.Definition;
        if ((Summarize(counts.Base), Summarize(counts.Head)) is not ({ } before, { } after))
        {
            return options.Gates.Contains(metric.Name)
                ? template with
                {
                    Detail = $"{metric.Name} is gated, but its counter does not give it",
                }
                : null;
        }

        var ratio = CountRule.RatioOf(before, after);
        var verdict = Decide(template, ratio, before.Median, (counts.Base.Count, counts.Head.Count));
        var spread = Math.Max(before.High / before.Low, after.High / after.Low) - 1;
        var described = verdict with
        {
            Pairs = verdict.Launches * counts.Head[0].Samples.Count,
            UnpairedValues = (before, after),
            Flags = metric.IsHeadline
                ? [.. counts.Head.Concat(counts.Base).SelectMany(launch => launch.Flags).DistinctBy(flag => flag.Kind)]
                : [],
            Detail =
                verdict.Verdict == Verdict.Unclear && spread > template.Threshold / 2
                    ? "launches of one revision disagree, as they do where a timer or a race decides what runs"
                    : null,
        };
        return counts.WhyMisleading(verdict.Verdict) is { } reason ? described.AsUnclear(reason) : described;

        // Each launch contributes its mean. Counts vary from edit to edit, but in the same way in every launch.
        Estimate? Summarize(IReadOnlyList<CountedCase> side)
        {
            var byLaunch = side.Select(launch => metric.ReadingsOf(LaunchSide.Of(launch)).ToList()).ToList();
            return byLaunch.Exists(readings => readings.Count == 0)
                ? null
                : metric.Summarize(byLaunch.ConvertAll(readings => readings.Average(reading => reading.Value)));
        }
    }

    private static MetricVerdict Decide(
        MetricVerdict template,
        Estimate ratio,
        double baseCount,
        (int Base, int Head) launches
    )
    {
        var verdict = CountRule.Decide(ratio, template.Threshold, launches.Base, launches.Head);
        return template with
        {
            Verdict = verdict,
            Ratio = ratio.Map(Numbers.Stored),
            Base = Math.Round(baseCount),
            Head = Math.Round(baseCount * ratio.Median),
            Leans =
                verdict == Verdict.Unclear
                    ? VerdictRule.LeanOf(ratio, template.Threshold, template.LeanCertainty)
                    : null,
            Launches = Math.Min(launches.Base, launches.Head),
        };
    }
}
