using FlyDiag.Results.Model;
using Perfolizer.Mathematics.SignificanceTesting.Base;
using Perfolizer.Mathematics.SignificanceTesting.MannWhitney;
using Perfolizer.Metrology;

namespace FlyDiag.Results.Statistics;

/// <summary>Mann and Whitney's test, for times that were not taken in turns.</summary>
internal static class UnpairedTest
{
    private const double ChangeSignificance = 0.001;
    private const double SameSignificance = 0.05;

    /// <param name="threshold">The smallest change that matters, as a fraction.</param>
    public static Verdict Decide(IReadOnlyList<double> before, IReadOnlyList<double> after, double threshold)
    {
        if (before.Count < 2 || after.Count < 2)
        {
            return Verdict.Unclear;
        }

        var (ratio, limit, halfway) = (Medians.Of(after) / Medians.Of(before), 1 + threshold, 1 + (threshold / 2));
        return ratio > limit && Exceeds(after, before, halfway) < ChangeSignificance ? Verdict.Slower
            : ratio < 1 / limit && Exceeds(before, after, halfway) < ChangeSignificance ? Verdict.Faster
            : Math.Max(Exceeds(after, before, 1 / limit), Exceeds(before, after, 1 / limit)) < SameSignificance
                ? Verdict.Same
            : Verdict.Unclear;
    }

    /// <summary>The p-value of the one being more than this many times the other.</summary>
    private static double Exceeds(IEnumerable<double> one, IEnumerable<double> other, double factor) =>
        MannWhitneyTest.Instance.GetPValue(
            new Pragmastat.Sample([.. one]),
            new Pragmastat.Sample([.. other.Select(time => time * factor)]),
            AlternativeHypothesis.Greater,
            Threshold.Zero
        );
}
