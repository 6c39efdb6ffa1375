using FlyDiag.Results.Model;

namespace FlyDiag.Results.Statistics;

/// <summary>
/// Decides the verdict on a counted metric. A count needs no model of its noise: its interval is as wide as the
/// launches of one revision disagree.
/// </summary>
internal static class CountRule
{
    /// <summary>
    /// The launches that each side needs before a change can be found. If the sides agree closely, one launch of each
    /// is enough, because they have checked each other.
    /// </summary>
    public const int LeastLaunches = 2;

    /// <summary>The launches that each side gets if two scatter too much. More would only widen the range.</summary>
    public const int ScatteredLaunches = 3;

    /// <summary>
    /// The launches of both sides together that confirm a change. If each process does one of two amounts of work at
    /// random, four launches show a false change once in 8 comparisons, and eight launches at most once in 88.
    /// </summary>
    public const int ConfirmingLaunches = 8;

    /// <summary>
    /// If a side has only one launch, the sides must agree within this share of the threshold to be the same.
    /// </summary>
    private const double SingleLaunchShare = 0.25;

    // A change must be this many half-widths of its interval, with two and with three launches of each side. Counts
    // that depend on a timer scatter as times do, and pass either limit by chance about once in a thousand comparisons.
    private const double CertaintyOfTwo = 20;
    private const double CertaintyOfThree = 4;

    /// <summary>Returns the ratio of the sides' means, with the widest interval that their ranges allow.</summary>
    public static Estimate RatioOf(Estimate before, Estimate after) =>
        new(after.Median / before.Median, after.Low / before.High, after.High / before.Low);

    /// <summary>
    /// Returns the verdict on a ratio of counts. A slower or faster verdict is valid only once
    /// <see cref="IsConfirmed"/> is true as well.
    /// </summary>
    public static Verdict Decide(Estimate ratio, double threshold, int baseLaunches, int headLaunches)
    {
        var fewestLaunches = Math.Min(baseLaunches, headLaunches);
        if (fewestLaunches < LeastLaunches)
        {
            return IsWithin(ratio, threshold * SingleLaunchShare) ? Verdict.Same : Verdict.Unclear;
        }

        if (IsWithin(ratio, threshold))
        {
            return Verdict.Same;
        }

        var isRangeKnown = fewestLaunches >= ScatteredLaunches || IsConfirmed(baseLaunches, headLaunches);
        return VerdictRule.LeanOf(ratio, threshold, isRangeKnown ? CertaintyOfThree : CertaintyOfTwo)
            ?? Verdict.Unclear;
    }

    public static bool IsConfirmed(int baseLaunches, int headLaunches) =>
        baseLaunches + headLaunches >= ConfirmingLaunches;

    private static bool IsWithin(Estimate ratio, double tolerance) =>
        ratio.High <= 1 + tolerance && ratio.Low >= 1 / (1 + tolerance);
}
