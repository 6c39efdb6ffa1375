using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Blame;

/// <summary>A part of a line of commits, by the indexes of its ends.</summary>
internal readonly record struct Segment(int From, int To)
{
    public int Steps => To - From;
}

internal static class Bisection
{
    /// <summary>
    /// Finds where half of a change has happened. Commits between the two ends of the answer do not build or answer.
    /// </summary>
    /// <param name="whole">It is the verdict between the ends of the segment: moved either way, or failed.</param>
    /// <param name="againstFirst">It measures a commit against the first, so that all ratios have one scale.</param>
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

    private static bool? IsPastHalfway(MetricVerdict? step, MetricVerdict whole)
    {
        if (step is { Verdict: not Verdict.Failed, Effect: { } effect })
        {
            return !whole.IsBreakage && BlameRule.ShareOf(effect.Median, whole) >= BlameRule.Half;
        }

        return whole.IsBreakage && step is { IsBreakage: true } ? true : null;
    }
}
