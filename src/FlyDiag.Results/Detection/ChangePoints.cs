using Perfolizer.Mathematics.Distributions.ContinuousDistributions;

namespace FlyDiag.Results.Detection;

/// <summary>A position at which a series of times moves to another level.</summary>
/// <param name="Index">The index of the first value at the new level.</param>
/// <param name="Ratio">The new level divided by the old level.</param>
public sealed record ChangePoint(int Index, double Ratio);

/// <summary>
/// Finds the steps in a series of times. It proposes many candidate positions, called cuts, and then removes the
/// weakest cut until all that remain are significant.
/// </summary>
public static class ChangePoints
{
    /// <summary>
    /// The accepted chance that independent noise produces a step anywhere in a series. It is divided among the
    /// positions by Bonferroni's bound.
    /// </summary>
    private const double FalseAlarmChance = 0.01;

    /// <summary>Returns the steps in a series, oldest first.</summary>
    /// <param name="times">The times, oldest first. All must be positive.</param>
    public static IReadOnlyList<ChangePoint> In(IReadOnlyList<double> times) =>
        InLogarithms([.. times.Select(time => Math.Log(time))]);

    /// <summary>
    /// Returns the position from which the newest times are far from the level that began at the last of
    /// <paramref name="steps"/>, or null if they are not far from it.
    /// </summary>
    public static ChangePoint? NewestFarOff(IReadOnlyList<double> times, IReadOnlyList<ChangePoint> steps)
    {
        var start = steps is [.., var last] ? last.Index : 0;
        return FarOffCheck.In([.. times.Skip(start).Select(time => Math.Log(time))]) is { } found
            ? found with
            {
                Index = start + found.Index,
            }
            : null;
    }

    private static List<ChangePoint> InLogarithms(double[] values)
    {
        List<int> bounds = [0, .. CutCandidates.In(values), values.Length];
        if (bounds.Count == 2)
        {
            return [];
        }

        // Each cut hides some of the noise's autocorrelation, so that is estimated again whenever cuts are removed.
        var requiredScore = NormalDistribution.Standard.Quantile(1 - (FalseAlarmChance / (2 * values.Length)));
        Prune(values, bounds, requiredScore, autocorrelationFactor: 1);
        var previousCount = int.MaxValue;
        while (bounds.Count > 2 && bounds.Count < previousCount)
        {
            previousCount = bounds.Count;
            Prune(values, bounds, requiredScore, Noise.AutocorrelationFactor(values, bounds));
        }

        return
        [
            .. Enumerable
                .Range(1, bounds.Count - 2)
                .Select(at => new ChangePoint(bounds[at], Math.Exp(CutAt(values, bounds, at).Shift()))),
        ];
    }

    /// <summary>
    /// Moves each cut to its best position, and then removes the weakest cut until all have a strength of at least 1.
    /// After each removal, the neighbouring cuts are moved and rated again.
    /// </summary>
    /// <param name="bounds">
    /// The start of the series, the positions of the cuts, and the end of the series. The list is changed in place.
    /// </param>
    private static void Prune(double[] values, List<int> bounds, double requiredScore, double autocorrelationFactor)
    {
        var strengths = bounds.Select(_ => double.PositiveInfinity).ToList();
        MoveCuts(0, bounds.Count);
        RateCuts(0, bounds.Count);
        while (strengths.Min() is < 1 and var weakest)
        {
            var removed = strengths.IndexOf(weakest);
            bounds.RemoveAt(removed);
            strengths.RemoveAt(removed);
            MoveCuts(removed - 1, removed);
            RateCuts(removed - 2, removed + 1);
        }

        void MoveCuts(int first, int last)
        {
            for (var at = Math.Max(first, 1); at <= Math.Min(last, bounds.Count - 2); at++)
            {
                bounds[at] = CutAt(values, bounds, at).BestIndex();
            }
        }

        void RateCuts(int first, int last)
        {
            for (var at = Math.Max(first, 1); at <= Math.Min(last, bounds.Count - 2); at++)
            {
                strengths[at] = CutAt(values, bounds, at).Strength(requiredScore, autocorrelationFactor);
            }
        }
    }

    private static Cut CutAt(double[] values, List<int> bounds, int at) =>
        new(values, bounds[at - 1], bounds[at], bounds[at + 1]);
}
