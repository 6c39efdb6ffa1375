using Perfolizer.Mathematics.Distributions.ContinuousDistributions;

namespace FlyDiag.Results.Detection;

/// <param name="Index">The first value at the new level.</param>
/// <param name="Ratio">The new level over the old.</param>
public sealed record ChangePoint(int Index, double Ratio);

/// <summary>
/// Finds where a series of times moves to another level: proposes cuts freely, then drops the weakest until all hold.
/// </summary>
public static class ChangePoints
{
    /// <summary>The chance that independent noise gives a step somewhere in a series, by Bonferroni's bound.</summary>
    private const double FalseAlarmChance = 0.01;

    /// <param name="times">Positive, oldest first.</param>
    public static IReadOnlyList<ChangePoint> In(IReadOnlyList<double> times) =>
        InLogarithms([.. times.Select(time => Math.Log(time))]);

    /// <summary>
    /// The newest times where they are far off the level since the last of <paramref name="steps"/>; else null.
    /// </summary>
    public static ChangePoint? NewestFarOff(IReadOnlyList<double> times, IReadOnlyList<ChangePoint> steps)
    {
        var start = steps is [.., var last] ? last.Index : 0;
        return FarOff.In([.. times.Skip(start).Select(time => Math.Log(time))]) is { } found
            ? found with
            {
                Index = start + found.Index,
            }
            : null;
    }

    private static List<ChangePoint> InLogarithms(double[] values)
    {
        List<int> bounds = [0, .. Proposals.In(values), values.Length];
        if (bounds.Count == 2)
        {
            return [];
        }

        // Each cut hides some of the noise's wandering, so it is measured again whenever cuts have gone.
        var needed = NormalDistribution.Standard.Quantile(1 - (FalseAlarmChance / (2 * values.Length)));
        Prune(values, bounds, needed, wandering: 1);
        var before = int.MaxValue;
        while (bounds.Count > 2 && bounds.Count < before)
        {
            before = bounds.Count;
            Prune(values, bounds, needed, Noise.Wandering(values, bounds));
        }

        return
        [
            .. Enumerable
                .Range(1, bounds.Count - 2)
                .Select(at => new ChangePoint(bounds[at], Math.Exp(CutAt(values, bounds, at).Shift()))),
        ];
    }

    private static void Prune(double[] values, List<int> bounds, double needed, double wandering)
    {
        var strengths = bounds.Select(_ => double.PositiveInfinity).ToList();
        void Judge(int first, int last, bool move)
        {
            for (var at = Math.Max(first, 1); at <= Math.Min(last, bounds.Count - 2); at++)
            {
                if (move)
                {
                    bounds[at] = CutAt(values, bounds, at).BestIndex();
                }
                else
                {
                    strengths[at] = CutAt(values, bounds, at).Strength(needed, wandering);
                }
            }
        }

        Judge(0, bounds.Count, move: true);
        Judge(0, bounds.Count, move: false);
        while (strengths.Min() is < 1 and var weakest)
        {
            var at = strengths.IndexOf(weakest);
            bounds.RemoveAt(at);
            strengths.RemoveAt(at);
            Judge(at - 1, at, move: true);
            Judge(at - 2, at + 1, move: false);
        }
    }

    private static Cut CutAt(double[] values, List<int> bounds, int at) =>
        new(values, bounds[at - 1], bounds[at], bounds[at + 1]);
}
