using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>
/// A verdict as the scheduler needs it after every launch, without each side's values and without remarks.
/// </summary>
/// <param name="Ratio">The estimate behind the verdict. It is null for a failed verdict, and for a count.</param>
/// <param name="Parts">The evidence on which the verdict is based.</param>
internal sealed record InterimVerdict(MetricVerdict Verdict, LogRatio? Ratio, IReadOnlyList<MetricEvidence> Parts);

/// <summary>
/// Decides the verdicts on every compared metric: one for each case, and one for the subject as a whole.
/// </summary>
internal sealed class Judge
{
    /// <summary>
    /// A comparison with fewer verdicts is judged as strictly as one with this many. Its launches are short, so its
    /// verdicts are looked at more often.
    /// </summary>
    private const int FewestVerdicts = 16;

    private readonly ComparisonOptions options;
    private readonly double caseSignificance;
    private readonly double overallSignificance;

    /// <summary>
    /// Sets the significance levels: the more verdicts of a kind there are, the stricter each is judged. The verdicts
    /// are correlated, so Bonferroni's division by their number would be far too strict. Dividing by the square root
    /// keeps the simulated rate of false verdicts steady.
    /// </summary>
    /// <param name="cases">The number of cases of all the subjects together.</param>
    public Judge(ComparisonOptions options, int subjects, int cases)
    {
        var headlines = MetricCatalog.TimedHeadlines.Count();
        var timed = MetricCatalog.All.Count(metric => !metric.IsCounted && !metric.IsOptional);
        var singleVerdicts = (cases * headlines) + (subjects * (timed - headlines));
        this.options = options;
        caseSignificance = options.Risk / Math.Sqrt(Math.Max(singleVerdicts, FewestVerdicts));
        overallSignificance = options.Risk / Math.Sqrt(subjects * headlines);
    }

    /// <summary>Returns the verdicts on all of a subject's metrics, from its launches so far.</summary>
    public List<InterimVerdict> Of(SubjectEvidence subject)
    {
        var all = subject
            .Metrics.SelectMany(watched =>
                watched.Metric.IsCounted
                    ? CountJudge
                        .Of(subject.Subject, watched, options)
                        .Select(verdict => new InterimVerdict(verdict, null, []))
                    : JudgeTimedMetric(subject.Subject, watched)
            )
            .ToList();
        var byName = all.ToLookup(
            judged => (judged.Verdict.Case, (string?)judged.Verdict.Metric),
            judged => judged.Verdict
        );
        return all.ConvertAll(MarkIfFollowing);

        InterimVerdict MarkIfFollowing(InterimVerdict judged)
        {
            var leaders = byName[(judged.Verdict.Case, judged.Verdict.Definition.Follows)];
            if (!leaders.Any(leader => Explains(leader, judged.Verdict)))
            {
                return judged;
            }

            return judged with
            {
                Verdict = judged.Verdict with { Follows = true },
            };
        }
    }

    /// <summary>Returns the finished comparison, whose verdicts have all that a report shows.</summary>
    public PairedComparison Compare(CommitInfo before, CommitInfo after, IReadOnlyList<SubjectEvidence> subjects) =>
        new(before, after, options.Threshold, [.. subjects.SelectMany(Describe)])
        {
            Breakdown = [.. subjects.SelectMany(subject => subject.Cases).SelectMany(ofCase => ofCase.Breakdown())],
            Spent = TimeSpan.FromTicks(
                subjects.SelectMany(subject => subject.Launches).Sum(launch => launch.Elapsed.Ticks)
            ),
            Sides = [.. subjects.SelectMany(subject => subject.Cases).SelectMany(ofCase => ofCase.Sides())],
        };

    private IEnumerable<InterimVerdict> JudgeTimedMetric(string subject, WatchedMetric watched)
    {
        var (metric, cases, evidence) = watched;
        var template = new MetricVerdict(subject, null, metric.Name, Verdict.Failed)
        {
            Gated = options.IsGated(metric),
            Threshold = options.ThresholdOf(metric),
        };
        var failed = cases.FindAll(ofCase => !ofCase.IsUnsupported && !ofCase.WasMeasured);
        var isOutsideWork = cases.Exists(ofCase => ofCase.IsOutsideWork);
        var parts = evidence
            .Where(part => part.Ratios.Count > 0 && !(isOutsideWork && metric.IsReadFromProcess))
            .ToList();
        var betweenLaunches = LaunchVariance.Shared(parts.Select(part => part.Ratios));
        var ratios = parts.ConvertAll(part => LogRatio.Of(part.Ratios, betweenLaunches));
        foreach (var (part, ratio) in parts.Zip(ratios).Where(entry => entry.First.Case is not null))
        {
            var caseTemplate = template with { Case = part.Case!.Name };
            yield return Decide(caseTemplate, ratio, [part], caseSignificance, part.Case.IsOutsideWork);
        }

        foreach (var failedCase in failed)
        {
            yield return new InterimVerdict(failedCase.Explain(template with { Case = failedCase.Name }), null, []);
        }

        var covered = metric.IsPerSubject
            ? cases.FindAll(ofCase => ofCase.WasMeasured)
            : parts.ConvertAll(part => part.Case!);
        template = template with { Cases = covered.ConvertAll(ofCase => ofCase.Name), CaseCount = covered.Count };
        if (parts.Count == 0 || covered.Count == 0)
        {
            if (!cases.TrueForAll(ofCase => ofCase.IsUnsupported))
            {
                var emptyReplies =
                    metric is ReplyTime ? cases.Select(ofCase => ofCase.DescribeEmptyReplies(metric)).Max() : null;
                var detail = failed.Count > 0 ? null : emptyReplies ?? "it could not be read";
                yield return new InterimVerdict(template with { Detail = detail }, null, []);
            }

            yield break;
        }

        var significance = parts.Count > 1 ? overallSignificance : caseSignificance;
        var overall = Decide(template, LogRatio.MeanOf(ratios), parts, significance, isOutsideWork);

        // If a case has failed, the others together can still show a slowdown, but they cannot show any other verdict.
        if (failed.Count > 0 && !metric.IsPerSubject && overall.Verdict.Verdict != Verdict.Slower)
        {
            overall = overall with { Verdict = overall.Verdict with { Verdict = Verdict.Failed, Leans = null } };
        }

        yield return overall;
    }

    private static InterimVerdict Decide(
        MetricVerdict template,
        LogRatio evidence,
        List<MetricEvidence> parts,
        double significance,
        bool isOutsideWork
    )
    {
        var rule = new VerdictRule(template.Threshold, significance);
        var launches = template.Definition.IsPerSubject
            ? parts[0].Unpooled.Select(launch => Math.Exp(launch.Log)).ToList()
            : null;
        var (verdict, ratio) = rule.Decide(evidence, launches);

        // Two sides that start at once share the cores, which can hide half of a difference. Such readings show that
        // the sides are the same only if they also do so at half the threshold.
        var isBlurred = parts.Exists(part => part.IsBlurred);
        var mayHide = isBlurred && (rule with { Threshold = rule.Threshold / 2 }).Decide(evidence).Verdict != verdict;
        verdict = verdict == Verdict.Same && (isOutsideWork || mayHide) ? Verdict.Unclear : verdict;
        var decided = template with
        {
            Verdict = verdict,
            Ratio = ratio,
            Leans =
                verdict == Verdict.Unclear
                    ? VerdictRule.LeanOf(ratio, template.Threshold, template.LeanCertainty)
                    : null,
            Pairs = evidence.Pairs,
            Launches = evidence.Launches,
            Detail = isBlurred ? "both sides started at once" : null,
        };
        return new InterimVerdict(decided, evidence, parts);
    }

    /// <summary>
    /// Returns whether the leading metric has moved the same way as its follower, at least as surely, and about as far.
    /// </summary>
    private static bool Explains(MetricVerdict leader, MetricVerdict follower)
    {
        if (leader.Ratio is not { } lead || follower.Ratio is not { } own)
        {
            return false;
        }

        var direction = own.Median > 1 ? Verdict.Slower : Verdict.Faster;
        return (follower.IsChange ? leader.Verdict == direction : leader.IsOrLeans(direction))
            && VerdictRule.LeanOf(VerdictRule.Quotient(own, lead), follower.Threshold, VerdictRule.ClearLean)
                != direction;
    }

    /// <summary>
    /// Returns a subject's verdicts with their values, flags and remarks. They are in the order of the cases, and the
    /// verdicts on the whole subject come last.
    /// </summary>
    private IEnumerable<MetricVerdict> Describe(SubjectEvidence subject)
    {
        var flags = subject.Cases.ToDictionary(ofCase => ofCase, ofCase => ofCase.WasMeasured ? ofCase.Flags() : []);
        var places = subject.Cases.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        return Of(subject)
            .OrderBy(judged => judged.Verdict.Case is { } name ? places[name] : places.Count)
            .Select(WithDetails)
            .Select(verdict => WithoutFalseGain(WithoutHiddenRise(verdict, flags), subject));

        MetricVerdict WithDetails(InterimVerdict judged)
        {
            var verdict = judged.Ratio is null ? judged.Verdict : WithValues(judged.Verdict, judged.Parts);
            if (verdict is { Case: not null, Definition.IsHeadline: true } && judged.Parts is [{ Case: { } evidence }])
            {
                return verdict with { Flags = flags[evidence], Detail = evidence.RemarksOn(verdict) };
            }

            return verdict;
        }
    }

    /// <summary>
    /// Makes a gain unclear if only the head sent empty replies. A server that has stopped answering a request saves
    /// the time and the work of answering it.
    /// </summary>
    private static MetricVerdict WithoutFalseGain(MetricVerdict verdict, SubjectEvidence subject) =>
        verdict.Verdict == Verdict.Faster
        && subject.Cases.Any(ofCase => ofCase.HasLostReplies && verdict.Cases.Contains(ofCase.Name))
            ? verdict.AsUnclear("this is no gain, since only the head sent empty replies")
            : verdict;

    /// <summary>
    /// Makes a verdict unclear if a flag says that a rise may not show in its readings, unless it is slower or failed.
    /// This is applied after the scheduling, since further launches could not see such a rise either.
    /// </summary>
    private static MetricVerdict WithoutHiddenRise(MetricVerdict verdict, Dictionary<CaseEvidence, List<Flag>> flags)
    {
        var hiding = flags
            .Where(caseFlags => verdict.Cases.Contains(caseFlags.Key.Name))
            .SelectMany(caseFlags => caseFlags.Value)
            .FirstOrDefault(flag => flag.Kind == verdict.Definition.HiddenBy);
        return hiding is null || verdict.Verdict is Verdict.Slower or Verdict.Failed
            ? verdict
            : verdict.AsUnclear(verdict.Detail) with
            {
                Flags = [hiding],
            };
    }

    /// <summary>
    /// Adds each side's value and the pairs to a verdict, and converts its ratio into a difference if the metric is
    /// judged as one.
    /// </summary>
    private static MetricVerdict WithValues(MetricVerdict verdict, IReadOnlyList<MetricEvidence> parts)
    {
        var (metric, ratio) = (verdict.Definition, verdict.Ratio!);
        var (before, after) = (Typical(launch => launch.Base), Typical(launch => launch.Head));
        var difference = ratio.Map(bound => metric.Scale.DifferenceOf(before.Median, bound));
        return verdict with
        {
            Ratio = metric.Scale.IsDifference ? null : ratio.Map(Numbers.Stored),
            Difference = metric.Scale.IsDifference ? difference.Map(Numbers.Stored) : null,
            Base = Numbers.Stored(before.Median),
            Head = Numbers.Stored(Math.Max(0, before.Median + difference.Median)),
            UnpairedValues = (before, after),
            Readings = [.. parts.Where(part => !part.IsBlurred).SelectMany(part => part.Launches)],
        };

        // Returns one side's value. For several cases it is their mean: arithmetic for a metric that is judged as a
        // difference, and otherwise geometric.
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
