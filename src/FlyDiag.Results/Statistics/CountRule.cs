using FlyDiag.Results.Model;

namespace FlyDiag.Results.Statistics;

/// <summary>A count checks itself: its interval is as wide as the launches of one revision disagree.</summary>
internal static class CountRule
{
    /// <summary>For a change. Two sides that agree have checked each other.</summary>
    public const int LeastLaunches = 2;

    /// <summary>Each side gets this many where two scatter too much. A range only widens with more.</summary>
    public const int ScatteredLaunches = 3;

    /// <summary>
    /// A change needs this many launches of both sides together. If each process draws one of two levels of work,
    /// four launches feign a change once in 8 comparisons, and eight launches at most once in 88.
    /// </summary>
    public const int ConfirmingLaunches = 8;

    /// <summary>Of the threshold: how closely they must agree, with one launch each.</summary>
    private const double LoneShare = 0.25;

    // A change must be this many half-widths of its interval. Counts that a timer decides scatter as times do, and
    // pass either bar by chance about once in a thousand comparisons.
    private const double CertaintyOfTwo = 20;
    private const double CertaintyOfThree = 4;

    /// <summary>From each side's mean and range.</summary>
    public static Estimate RatioOf(Estimate before, Estimate after) =>
        new(after.Median / before.Median, after.Low / before.High, after.High / before.Low);

    /// <summary>A change that this gives stands only once <see cref="IsConfirmed"/> holds too.</summary>
    public static Verdict Decide(Estimate ratio, double threshold, int baseLaunches, int headLaunches)
    {
        var fewer = Math.Min(baseLaunches, headLaunches);
        if (fewer < LeastLaunches)
        {
            return IsWithin(ratio, threshold * LoneShare) ? Verdict.Same : Verdict.Unclear;
        }

        if (IsWithin(ratio, threshold))
        {
            return Verdict.Same;
        }

        var isRangeKnown = fewer >= ScatteredLaunches || IsConfirmed(baseLaunches, headLaunches);
        return VerdictRule.LeanOf(ratio, threshold, isRangeKnown ? CertaintyOfThree : CertaintyOfTwo)
            ?? Verdict.Unclear;
    }

    public static bool IsConfirmed(int baseLaunches, int headLaunches) =>
        baseLaunches + headLaunches >= ConfirmingLaunches;

    private static bool IsWithin(Estimate ratio, double share) =>
        ratio.High <= 1 + share && ratio.Low >= 1 / (1 + share);
}
