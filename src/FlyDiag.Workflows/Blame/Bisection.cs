using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Blame;

/// <summary>A part of a line of commits, by the indexes of its ends.</summary>
internal readonly record struct Segment(int From, int To)
{
    public int Steps => To - From;
}

/// <summary>The binary search for the commit that made a change. The caller does the measuring.</summary>
internal static class Bisection
{
    /// <summary>
    /// Returns the segment in which the change passes half of its size. If the segment is longer than one step, the
    /// commits between its ends do not build or answer.
    /// </summary>
    /// <param name="whole">
    /// The verdict between the ends of the segment, which has moved in either direction or has failed.
    /// </param>
    /// <param name="againstFirst">
    /// Compares the commit at an index with the first commit of the segment, so that all ratios have the same base.
    /// </param>
    public static async Task<Segment> RunAsync(
        Segment segment,
        MetricVerdict whole,
        Func<int, Task<MetricVerdict?>> againstFirst
    )
    {
        var untried = Enumerable.Range(segment.From + 1, segment.Steps - 1).ToList();
        while (untried.Count > 0)
        {
            var middle = untried.MinBy(index => Math.Abs((2 * index) - segment.From - segment.To));
            segment = IsPastHalfway(await againstFirst(middle), whole) switch
            {
                true => segment with { To = middle },
                false => segment with { From = middle },
                null => segment,
            };
            untried.RemoveAll(index => index == middle || index < segment.From || index > segment.To);
        }

        return segment;
    }

    /// <summary>
    /// Returns whether a commit already shows half of the change, or the failure that is sought. Returns null if the
    /// commit could not be judged.
    /// </summary>
    private static bool? IsPastHalfway(MetricVerdict? step, MetricVerdict whole)
    {
        if (step is { Verdict: not Verdict.Failed, Effect: { } effect })
        {
            return !whole.IsBreakage && BlameRule.ShareOf(effect.Median, whole) >= BlameRule.Half;
        }

        return whole.IsBreakage && step is { IsBreakage: true } ? true : null;
    }
}
