namespace FlyDiag.Results.Detection;

/// <summary>
/// Places that may be steps, by binary segmentation. A stretch with no split is searched again in overlapping halves,
/// so that a rise and its fall cannot hide each other. The cost is about n log n; ED-PELT's is quadratic on a long flat
/// history.
/// </summary>
internal sealed class Proposals
{
    /// <summary>
    /// Student's t for a split to be proposed. Well under what a step needs: a proposal costs only time.
    /// </summary>
    private const double Promising = 3.2;

    /// <summary>Values are pulled to within this many standard deviations of their neighbours' median.</summary>
    private const double Reach = 1.5;

    private const int ShortestHalved = 16;

    private readonly double[] sums;
    private readonly double[] squares;
    private readonly List<int> found = [];

    private Proposals(double[] values)
    {
        (sums, squares) = (new double[values.Length + 1], new double[values.Length + 1]);
        var reach = Reach * Noise.OfNeighbours(values);
        for (var index = 0; index < values.Length; index++)
        {
            var radius = Math.Min(Cut.ShortestLevel - 1, Math.Min(index, values.Length - 1 - index));
            var median = Noise.Median(values.AsSpan(Math.Clamp(index - radius, 0, values.Length), (2 * radius) + 1));
            var value = Math.Clamp(values[index], median - reach, median + reach) - values[0];
            (sums[index + 1], squares[index + 1]) = (sums[index] + value, squares[index] + (value * value));
        }
    }

    public static IEnumerable<int> In(double[] values)
    {
        var proposals = new Proposals(values);
        var stretches = new Stack<(int Start, int End)>([(0, values.Length)]);
        while (stretches.TryPop(out var stretch))
        {
            if (proposals.Search(stretch.Start, stretch.End) is { } index)
            {
                proposals.found.Add(index);
                stretches.Push((stretch.Start, index));
                stretches.Push((index, stretch.End));
            }
        }

        return proposals.found.Order();
    }

    private int? Search(int start, int end)
    {
        for (var length = end - start; ; length = (length + 1) / 2)
        {
            for (var from = start; from == start || from + (length / 2) < end; from += Math.Max(1, length / 2))
            {
                if (Split(from, Math.Min(from + length, end)) is { } index)
                {
                    return index;
                }
            }

            if (length < ShortestHalved)
            {
                return null;
            }
        }
    }

    private int? Split(int start, int end)
    {
        var (count, total) = (end - start, sums[end] - sums[start]);
        var (best, explained) = (0, 0.0);
        for (var index = Cut.EarliestAfter(start); index <= end - Cut.ShortestLevel; index++)
        {
            double left = index - start;
            var excess = sums[index] - sums[start] - (total * left / count);
            var gain = excess * excess * count / (left * (count - left));
            (best, explained) = gain > explained ? (index, gain) : (best, explained);
        }

        var variance = (squares[end] - squares[start] - (total * total / count) - explained) / (count - 2);
        return explained > Promising * Promising * Math.Max(variance, Noise.Least * Noise.Least) ? best : null;
    }
}
