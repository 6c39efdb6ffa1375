using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>Estimates how much more measuring it would take to decide the unclear times of a comparison.</summary>
internal static class BudgetForecast
{
    /// <summary>To be confirmed, a change must be about this many half-widths of its interval away from zero.</summary>
    private const double ProofMargins = 1.8;

    /// <summary>
    /// Returns the estimate as a sentence, or null if no time is unclear or the time spent is unknown.
    /// </summary>
    public static string? Of(PairedComparison comparison)
    {
        var factors = comparison
            .Undecided.Where(verdict =>
                verdict is { RepeatsOnlyCase: false, Effect: not null, Definition.IsCounted: false }
            )
            .Select(FactorOf)
            .Order()
            .ToList();
        if (factors.Count == 0 || comparison.Spent == TimeSpan.Zero)
        {
            return null;
        }

        var seconds = comparison.Spent.TotalSeconds * Math.Max(0.5, factors[(factors.Count - 1) / 2] - 1);
        var what = factors.Distinct().Count() == 1 ? "what is unclear" : "half of what is unclear";
        return seconds > TimeSpan.FromDays(1).TotalSeconds
            ? $"No budget is likely to decide {what}: it lies too near the threshold."
            : $"About {Wording.Wait(TimeSpan.FromSeconds(seconds))} more would decide {what}.";
    }

    /// <summary>
    /// Returns the factor by which the measuring time must grow to decide a verdict, if its estimate stays where it is.
    /// An interval narrows with the square root of the time.
    /// </summary>
    internal static double FactorOf(MetricVerdict unclear)
    {
        var (ratio, threshold) = (unclear.Effect!, Math.Log(1 + unclear.Threshold));
        var size = Math.Abs(Math.Log(ratio.Median));
        var allowedHalfWidth =
            size < threshold ? threshold - size : Math.Min(size - (threshold / 2), size / ProofMargins);
        return Math.Pow(Math.Log(ratio.High / ratio.Low) / 2 / allowedHalfWidth, 2);
    }
}
