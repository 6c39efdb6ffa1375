using FlyDiag.Results.Model;
using Perfolizer.Mathematics.SignificanceTesting.Base;
using Perfolizer.Mathematics.SignificanceTesting.MannWhitney;
using Perfolizer.Metrology;

namespace FlyDiag.Results.Statistics;

/// <summary>Compares two sets of times that were not taken in pairs, by Mann and Whitney's test.</summary>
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
        if (ratio > limit && PValueOfExceeding(after, before, halfway) < ChangeSignificance)
        {
            return Verdict.Slower;
        }

        if (ratio < 1 / limit && PValueOfExceeding(before, after, halfway) < ChangeSignificance)
        {
            return Verdict.Faster;
        }

        var notFaster = PValueOfExceeding(after, before, 1 / limit);
        var notSlower = PValueOfExceeding(before, after, 1 / limit);
        return Math.Max(notFaster, notSlower) < SameSignificance ? Verdict.Same : Verdict.Unclear;
    }

    /// <summary>
    /// Returns the p-value for the claim that the times exceed the reference times multiplied by the factor.
    /// </summary>
    private static double PValueOfExceeding(IEnumerable<double> times, IEnumerable<double> reference, double factor) =>
        MannWhitneyTest.Instance.GetPValue(
            new Pragmastat.Sample([.. times]),
            new Pragmastat.Sample([.. reference.Select(time => time * factor)]),
            AlternativeHypothesis.Greater,
            Threshold.Zero
        );
}
