using FlyDiag.Results.Model;

namespace FlyDiag.Results.Statistics;

/// <summary>A count checks itself: its interval is as wide as the launches of one revision disagree.</summary>
internal static class CountRule
{
    /// <summary>For a change. Two sides that agree have checked each other.</summary>
    public const int LeastLaunches = 2;

    /// <summary>A range only widens with more.</summary>
    public const int MostLaunches = 3;

    /// <summary>Of the threshold: how closely they must agree, with one launch each.</summary>
    private const double LoneShare = 0.25;

    // A change must be this many half-widths of its interval. Counts that a timer decides scatter as times do, and
    // pass either bar by chance about once in a thousand comparisons.
    private const double CertaintyOfTwo = 20;
    private const double CertaintyOfThree = 4;

    /// <summary>From each side's mean and range.</summary>
    public static Estimate RatioOf(Estimate before, Estimate after) =>
        new(after.Median / before.Median, after.Low / before.High, after.High / before.Low);

    /// <param name="launches">The fewer of the two sides'.</param>
    public static Verdict Decide(Estimate ratio, double threshold, int launches) =>
        IsWithin(ratio, launches < LeastLaunches ? threshold * LoneShare : threshold) ? Verdict.Same
        : launches < LeastLaunches ? Verdict.Unclear
        : VerdictRule.LeanOf(ratio, threshold, launches < MostLaunches ? CertaintyOfTwo : CertaintyOfThree)
            ?? Verdict.Unclear;

    private static bool IsWithin(Estimate ratio, double share) =>
        ratio.High <= 1 + share && ratio.Low >= 1 / (1 + share);
}
