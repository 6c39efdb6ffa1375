namespace FlyDiag.Results.Detection;

/// <summary>
/// Finds candidate positions for steps, by binary segmentation. A segment that has no split is searched again in
/// overlapping halves, so that a rise and a later fall cannot hide each other. The cost is about n log n, whereas that
/// of ED-PELT is quadratic on a long flat history.
/// </summary>
internal sealed class CutCandidates
{
    /// <summary>
    /// The Student's t score at which a split is proposed. It is well below what a step needs, because a false
    /// candidate costs only time.
    /// </summary>
    private const double MinScore = 3.2;

    /// <summary>
    /// To weaken outliers, each value is clamped to within this many standard deviations of its neighbours' median.
    /// </summary>
    private const double ClampDeviations = 1.5;

    private const int MinLengthToHalve = 16;

    /// <summary>The prefix sums of the clamped values. <c>squares</c> has the prefix sums of their squares.</summary>
    private readonly double[] sums;
    private readonly double[] squares;
    private readonly List<int> found = [];

    private CutCandidates(double[] values)
    {
        (sums, squares) = (new double[values.Length + 1], new double[values.Length + 1]);
        var clampDistance = ClampDeviations * Noise.OfNeighbours(values);
        for (var index = 0; index < values.Length; index++)
        {
            var radius = Math.Min(Cut.ShortestLevel - 1, Math.Min(index, values.Length - 1 - index));
            var median = Noise.Median(values.AsSpan(Math.Clamp(index - radius, 0, values.Length), (2 * radius) + 1));
            var value = Math.Clamp(values[index], median - clampDistance, median + clampDistance) - values[0];
            (sums[index + 1], squares[index + 1]) = (sums[index] + value, squares[index] + (value * value));
        }
    }

    /// <summary>Returns the candidate indices in ascending order.</summary>
    public static IEnumerable<int> In(double[] values)
    {
        var proposals = new CutCandidates(values);
        var segments = new Stack<(int Start, int End)>([(0, values.Length)]);
        while (segments.TryPop(out var segment))
        {
            if (proposals.Search(segment.Start, segment.End) is { } index)
            {
                proposals.found.Add(index);
                segments.Push((segment.Start, index));
                segments.Push((index, segment.End));
            }
        }

        return proposals.found.Order();
    }

    /// <summary>
    /// Returns a split of the whole segment or, failing that, of ever shorter overlapping parts of it. Returns null if
    /// no part has one.
    /// </summary>
    private int? Search(int start, int end)
    {
        for (var length = end - start; ; length = (length + 1) / 2)
        {
            for (var from = start; from == start || from + (length / 2) < end; from += Math.Max(1, length / 2))
            {
                if (BestSplit(from, Math.Min(from + length, end)) is { } index)
                {
                    return index;
                }
            }

            if (length < MinLengthToHalve)
            {
                return null;
            }
        }
    }

    /// <summary>Returns the split that explains the most variance, or null if its score is too low.</summary>
    private int? BestSplit(int start, int end)
    {
        var (count, total) = (end - start, sums[end] - sums[start]);
        var (best, explained) = (0, 0.0);
        for (var index = Cut.EarliestAfter(start); index <= end - Cut.ShortestLevel; index++)
        {
            double left = index - start;
            var excess = sums[index] - sums[start] - (total * left / count);
            var gain = excess * excess * count / (left * (count - left));
            if (gain > explained)
            {
                (best, explained) = (index, gain);
            }
        }

        var variance = (squares[end] - squares[start] - (total * total / count) - explained) / (count - 2);
        return explained > MinScore * MinScore * Math.Max(variance, Noise.MinDeviation * Noise.MinDeviation)
            ? best
            : null;
    }
}
