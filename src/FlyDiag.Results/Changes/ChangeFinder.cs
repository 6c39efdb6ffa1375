using FlyDiag.Results.Model;

namespace FlyDiag.Results.Changes;

/// <summary>
/// Groups a comparison's verdicts into changes. Each metric gets changes of its own, so that a verdict on one metric
/// never hides a verdict on another.
/// </summary>
internal static class ChangeFinder
{
    public static List<Change> In(PairedComparison comparison)
    {
        var verdicts = comparison.Verdicts.Where(verdict => !verdict.RepeatsOnlyCase).ToList();
        var moved = verdicts
            .GroupBy(verdict => (verdict.Subject, verdict.Metric))
            .SelectMany(ofMetric => DraftsOfMetric([.. ofMetric]));
        var broken = verdicts
            .Where(verdict => verdict.IsBreakage)
            .GroupBy(verdict => verdict.Subject)
            .Select(ofSubject => LedByCase(Verdict.Failed, [.. ofSubject.DistinctBy(verdict => verdict.Case)]));
        return [.. moved.Concat(broken).Select(draft => BlameRule.Apply(ChangeOf(draft), comparison.Head))];

        Change ChangeOf(ChangeDraft draft)
        {
            var (lead, before, after) = (draft.Verdicts[0], comparison.Base.Id, comparison.Head.Id);
            var (cases, outcome) = (draft.Cases, draft.Verdict);
            return new Change(lead.Subject, lead.Metric, cases, outcome, before, after, draft.Verdicts)
            {
                Uncommitted = comparison.Head.Dirty,
            };
        }
    }

    /// <summary>Returns up to three changes: a slowdown, a suspicion and a gain, in that order.</summary>
    /// <param name="verdicts">The verdicts on one metric of one subject.</param>
    private static IEnumerable<ChangeDraft> DraftsOfMetric(List<MetricVerdict> verdicts)
    {
        var overall = verdicts.Find(verdict => verdict.Case is null);
        var cases = verdicts.FindAll(verdict => verdict.Case is not null);
        var slower = Confirmed(Verdict.Slower, opposite: Verdict.Faster);
        return new[] { slower, Suspected(), Confirmed(Verdict.Faster, opposite: Verdict.Slower) }.OfType<ChangeDraft>();

        ChangeDraft? Suspected()
        {
            var leaning = cases.FindAll(verdict =>
                verdict.IsSuspicion && slower?.Cases.Contains(verdict.Case!) != true
            );
            if (slower is null && overall is { IsSuspicion: true })
            {
                return LedByOverall(Verdict.Unclear, overall, leaning, leftOut: []);
            }

            return leaning.Count > 0 ? LedByCase(Verdict.Unclear, leaning) : null;
        }

        ChangeDraft? Confirmed(Verdict direction, Verdict opposite)
        {
            // One case that tripled also moves the mean of all cases, which must not be reported in its place. So the
            // overall verdict leads only if no single case is confirmed, or if most cases tend the same way.
            var confirmed = cases.FindAll(verdict => verdict.Verdict == direction);
            var isWidespread =
                confirmed.Count == 0 || cases.Count(verdict => verdict.IsOrLeans(direction)) * 2 > cases.Count;
            if (overall?.Verdict == direction && isWidespread)
            {
                var opposed = cases.FindAll(verdict => verdict.IsOrLeans(opposite));
                return LedByOverall(direction, overall, confirmed, leftOut: opposed);
            }

            return confirmed.Count > 0 ? LedByCase(direction, confirmed) : null;
        }
    }

    private static ChangeDraft LedByCase(Verdict verdict, List<MetricVerdict> cases) =>
        new(verdict, [.. cases.Select(ofCase => ofCase.Case!)], [.. ClearestFirst(cases)]);

    private static ChangeDraft LedByOverall(
        Verdict verdict,
        MetricVerdict overall,
        List<MetricVerdict> cases,
        List<MetricVerdict> leftOut
    )
    {
        var names = overall.Cases.Except(leftOut.Select(ofCase => ofCase.Case!));
        return new ChangeDraft(verdict, [.. names], [overall, .. ClearestFirst(cases)]);
    }

    private static IEnumerable<MetricVerdict> ClearestFirst(List<MetricVerdict> cases) =>
        cases.OrderByDescending(verdict => (verdict.Gated, verdict.Flags.Count == 0, verdict.SmallestChange));

    /// <summary>The contents of a change, without its commits. The first of the verdicts is the lead.</summary>
    private sealed record ChangeDraft(Verdict Verdict, List<string> Cases, List<MetricVerdict> Verdicts);
}
