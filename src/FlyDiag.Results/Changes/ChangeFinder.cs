using FlyDiag.Results.Model;

namespace FlyDiag.Results.Changes;

/// <summary>Gathers a comparison's verdicts into changes. No metric's verdict stands in for another's.</summary>
internal static class ChangeFinder
{
    public static List<Change> In(PairedComparison comparison)
    {
        var verdicts = comparison.Verdicts.Where(one => !one.IsRepeat).ToList();
        var moved = verdicts.GroupBy(one => (one.Subject, one.Metric)).SelectMany(alike => Gather([.. alike]));
        var broken = verdicts
            .Where(one => one.IsBreakage)
            .GroupBy(one => one.Subject)
            .Select(alike => Of(Verdict.Failed, [.. alike.DistinctBy(one => one.Case)]));
        return [.. moved.Concat(broken).Select(found => BlameRule.Apply(ChangeOf(found), comparison.Head))];

        Change ChangeOf(Found found)
        {
            var (lead, before, after) = (found.Verdicts[0], comparison.Base.Id, comparison.Head.Id);
            return new Change(lead.Subject, lead.Metric, found.Cases, found.Verdict, before, after, found.Verdicts)
            {
                Uncommitted = comparison.Head.Dirty,
            };
        }
    }

    /// <param name="verdicts">Of one subject and metric.</param>
    private static IEnumerable<Found> Gather(List<MetricVerdict> verdicts)
    {
        var whole = verdicts.Find(one => one.Case is null);
        var cases = verdicts.FindAll(one => one.Case is not null);
        var slower = Confirmed(Verdict.Slower, opposite: Verdict.Faster);
        var suspects = cases.FindAll(one => one.IsSuspicion && slower?.Cases.Contains(one.Case!) != true);
        var suspected =
            slower is null && whole is { IsSuspicion: true } ? Of(Verdict.Unclear, whole, suspects, leftOut: [])
            : suspects.Count > 0 ? Of(Verdict.Unclear, suspects)
            : null;
        return new[] { slower, suspected, Confirmed(Verdict.Faster, opposite: Verdict.Slower) }.OfType<Found>();

        // One case that tripled also moves the mean of all, which must not be told in its place.
        Found? Confirmed(Verdict direction, Verdict opposite)
        {
            var own = cases.FindAll(one => one.Verdict == direction);
            var isThroughout = own.Count == 0 || cases.Count(one => one.Tends(direction)) * 2 > cases.Count;
            return whole?.Verdict == direction && isThroughout
                    ? Of(direction, whole, own, leftOut: cases.FindAll(one => one.Tends(opposite)))
                : own.Count > 0 ? Of(direction, own)
                : null;
        }
    }

    private static Found Of(Verdict verdict, List<MetricVerdict> cases) =>
        new(verdict, [.. cases.Select(one => one.Case!)], [.. ClearestFirst(cases)]);

    private static Found Of(
        Verdict verdict,
        MetricVerdict whole,
        List<MetricVerdict> cases,
        List<MetricVerdict> leftOut
    ) => new(verdict, [.. whole.Cases.Except(leftOut.Select(one => one.Case!))], [whole, .. ClearestFirst(cases)]);

    private static IEnumerable<MetricVerdict> ClearestFirst(List<MetricVerdict> cases) =>
        cases.OrderByDescending(one => (one.Gated, one.Flags.Count == 0, one.CertainSize));

    private sealed record Found(Verdict Verdict, List<string> Cases, List<MetricVerdict> Verdicts);
}
