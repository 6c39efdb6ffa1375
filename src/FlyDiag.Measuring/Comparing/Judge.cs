using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>A verdict as the scheduler needs it after every launch: without values and remarks.</summary>
/// <param name="Ratio">Null where it failed, and for a count.</param>
/// <param name="Parts">What it rests on.</param>
internal sealed record Judged(MetricVerdict Verdict, LogRatio? Ratio, IReadOnlyList<MetricEvidence> Parts);

/// <summary>Gives every watched metric its verdicts: one for each case, and one for the subject.</summary>
internal sealed class Judge
{
    /// <summary>Fewer verdicts than this are looked at more often, since their launches are short.</summary>
    private const int FewestVerdicts = 16;

    private readonly ComparisonOptions options;
    private readonly double ofCase;
    private readonly double ofSubject;

    /// <summary>
    /// The more verdicts of a kind, the stricter each. They move together, so Bonferroni's division by their number
    /// would be far too strict; the square root keeps the simulated rate of false verdicts.
    /// </summary>
    /// <param name="cases">Of all the subjects together.</param>
    public Judge(ComparisonOptions options, int subjects, int cases)
    {
        var headlines = MetricCatalog.TimedHeadlines.Count();
        var timed = MetricCatalog.All.Count(metric => !metric.IsCounted && !metric.IsOptional);
        var singles = (cases * headlines) + (subjects * (timed - headlines));
        this.options = options;
        ofCase = options.Risk / Math.Sqrt(Math.Max(singles, FewestVerdicts));
        ofSubject = options.Risk / Math.Sqrt(subjects * headlines);
    }

    public List<Judged> Of(SubjectEvidence subject)
    {
        var all = subject
            .Metrics.SelectMany(watched =>
                watched.Metric.IsCounted
                    ? CountJudge.Of(subject.Subject, watched, options).Select(verdict => new Judged(verdict, null, []))
                    : Of(subject.Subject, watched)
            )
            .ToList();
        var byName = all.ToLookup(one => (one.Verdict.Case, (string?)one.Verdict.Metric), one => one.Verdict);
        return all.ConvertAll(one =>
            byName[(one.Verdict.Case, one.Verdict.Definition.Follows)].Any(leader => Explains(leader, one.Verdict))
                ? one with
                {
                    Verdict = one.Verdict with { Follows = true },
                }
                : one
        );
    }

    /// <summary>With all that a report shows.</summary>
    public PairedComparison Compare(CommitInfo before, CommitInfo after, IReadOnlyList<SubjectEvidence> subjects) =>
        new(before, after, options.Threshold, [.. subjects.SelectMany(Describe)])
        {
            Breakdown = [.. subjects.SelectMany(one => one.Cases).SelectMany(one => one.Breakdown())],
            Spent = TimeSpan.FromTicks(subjects.SelectMany(one => one.Launches).Sum(launch => launch.Elapsed.Ticks)),
            Sides = [.. subjects.SelectMany(one => one.Cases).SelectMany(one => one.Sides())],
        };

    private IEnumerable<Judged> Of(string subject, WatchedMetric watched)
    {
        var (metric, cases, evidence) = watched;
        var blank = new MetricVerdict(subject, null, metric.Name, Verdict.Failed)
        {
            Gated = options.IsGated(metric),
            Threshold = options.ThresholdOf(metric),
        };
        var failed = cases.FindAll(one => !one.IsUnsupported && !one.WasMeasured);
        var isOutside = cases.Exists(one => one.IsOutsideWork);
        var read = evidence.Where(one => one.Ratios.Count > 0 && !(isOutside && metric.IsOfProcess)).ToList();
        var between = LaunchVariance.Shared(read.Select(one => one.Ratios));
        var ratios = read.ConvertAll(one => LogRatio.Of(one.Ratios, between));
        foreach (var (one, ratio) in read.Zip(ratios).Where(entry => entry.First.Case is not null))
        {
            yield return Decide(blank with { Case = one.Case!.Name }, ratio, [one], ofCase, one.Case.IsOutsideWork);
        }

        foreach (var one in failed)
        {
            yield return new Judged(one.Explain(blank with { Case = one.Name }), null, []);
        }

        var covered = metric.IsOfSubject ? cases.FindAll(one => one.WasMeasured) : read.ConvertAll(one => one.Case!);
        blank = blank with { Cases = covered.ConvertAll(one => one.Name), CaseCount = covered.Count };
        if (read.Count == 0 || covered.Count == 0)
        {
            if (!cases.TrueForAll(one => one.IsUnsupported))
            {
                var unread = metric is ReplyTime ? cases.Select(one => one.OfEmptyReplies(metric)).Max() : null;
                yield return new Judged(
                    blank with
                    {
                        Detail = failed.Count > 0 ? null : unread ?? "it could not be read",
                    },
                    null,
                    []
                );
            }

            yield break;
        }

        // With a failed case among them, the cases together can be shown slower, but nothing else.
        var whole = Decide(blank, LogRatio.MeanOf(ratios), read, read.Count > 1 ? ofSubject : ofCase, isOutside);
        yield return failed.Count == 0 || metric.IsOfSubject || whole.Verdict.Verdict == Verdict.Slower
            ? whole
            : whole with
            {
                Verdict = whole.Verdict with { Verdict = Verdict.Failed, Leans = null },
            };
    }

    private static Judged Decide(
        MetricVerdict blank,
        LogRatio evidence,
        List<MetricEvidence> parts,
        double significance,
        bool isOutsideWork
    )
    {
        var rule = new VerdictRule(blank.Threshold, significance);
        var launches = blank.Definition.IsOfSubject
            ? parts[0].Unpooled.Select(launch => Math.Exp(launch.Log)).ToList()
            : null;
        var (verdict, ratio) = rule.Decide(evidence, launches);

        // Two starts that share the cores can hide half of a difference.
        var isBlurred = parts.Exists(one => one.IsBlurred);
        var mayHide = isBlurred && (rule with { Threshold = rule.Threshold / 2 }).Decide(evidence).Verdict != verdict;
        verdict = verdict == Verdict.Same && (isOutsideWork || mayHide) ? Verdict.Unclear : verdict;
        var decided = blank with
        {
            Verdict = verdict,
            Ratio = ratio,
            Leans = verdict == Verdict.Unclear ? VerdictRule.LeanOf(ratio, blank.Threshold, blank.LeastLean) : null,
            Pairs = evidence.Pairs,
            Launches = evidence.Launches,
            Detail = isBlurred ? "both sides started at once" : null,
        };
        return new Judged(decided, evidence, parts);
    }

    /// <summary>The leader has moved the same way, at least as surely, and about as far.</summary>
    private static bool Explains(MetricVerdict leader, MetricVerdict follower)
    {
        if (leader.Ratio is not { } lead || follower.Ratio is not { } own)
        {
            return false;
        }

        var direction = own.Median > 1 ? Verdict.Slower : Verdict.Faster;
        return (follower.IsChange ? leader.Verdict == direction : leader.Tends(direction))
            && VerdictRule.LeanOf(VerdictRule.Quotient(own, lead), follower.Threshold, VerdictRule.ClearLean)
                != direction;
    }

    private IEnumerable<MetricVerdict> Describe(SubjectEvidence subject)
    {
        var flags = subject.Cases.ToDictionary(one => one, one => one.WasMeasured ? one.Flags() : []);
        var places = subject.Cases.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        var described =
            from judged in Of(subject)
            orderby judged.Verdict.Case is { } name ? places[name] : places.Count
            let verdict = judged.Ratio is null ? judged.Verdict : WithValues(judged.Verdict, judged.Parts)
            select verdict is { Case: not null, Definition.IsHeadline: true } && judged.Parts is [{ Case: { } of }]
                ? verdict with
                {
                    Flags = flags[of],
                    Detail = of.RemarksOn(verdict),
                }
                : verdict;
        return described.Select(verdict => WithoutFalseGain(WithoutHiddenRise(verdict, flags), subject));
    }

    /// <summary>A server that has stopped answering a request saves the time and the work of it.</summary>
    private static MetricVerdict WithoutFalseGain(MetricVerdict verdict, SubjectEvidence subject) =>
        verdict.Verdict == Verdict.Faster
        && subject.Cases.Any(one => one.HasLostReplies && verdict.Cases.Contains(one.Name))
            ? verdict.Withheld("this is no gain, since only the head sent empty replies")
            : verdict;

    /// <summary>This comes after the scheduling, since further launches could not see such a rise either.</summary>
    private static MetricVerdict WithoutHiddenRise(MetricVerdict verdict, Dictionary<CaseEvidence, List<Flag>> flags)
    {
        var hiding = flags
            .Where(ofCase => verdict.Cases.Contains(ofCase.Key.Name))
            .SelectMany(ofCase => ofCase.Value)
            .FirstOrDefault(flag => flag.Kind == verdict.Definition.HiddenBy);
        return hiding is null || verdict.Verdict is Verdict.Slower or Verdict.Failed
            ? verdict
            : verdict.Withheld(verdict.Detail) with
            {
                Flags = [hiding],
            };
    }

    private static MetricVerdict WithValues(MetricVerdict verdict, IReadOnlyList<MetricEvidence> parts)
    {
        var (metric, ratio) = (verdict.Definition, verdict.Ratio!);
        var (before, after) = (Typical(launch => launch.Base), Typical(launch => launch.Head));
        var difference = ratio.Map(one => metric.Scale.DifferenceOf(before.Median, one));
        return verdict with
        {
            Ratio = metric.Scale.IsDifference ? null : ratio.Map(Numbers.Stored),
            Difference = metric.Scale.IsDifference ? difference.Map(Numbers.Stored) : null,
            Base = Numbers.Stored(before.Median),
            Head = Numbers.Stored(Math.Max(0, before.Median + difference.Median)),
            Apart = (before, after),
            Readings = [.. parts.Where(part => !part.IsBlurred).SelectMany(part => part.Launches)],
        };

        // Across cases, the mean on the metric's own scale.
        Estimate Typical(Func<LaunchPairs, IReadOnlyList<double>> side)
        {
            var values = parts.Select(part => metric.Summarize([.. part.Launches.SelectMany(side)])).ToList();
            var mean = metric.Scale.IsDifference
                ? values.Average(value => value.Median)
                : Math.Exp(values.Average(value => Math.Log(value.Median)));
            return values is [var only] ? only : new Estimate(mean, mean, mean);
        }
    }
}
