using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>
/// A few timed pairs of one case, taken without a counter, which check whether the case's count has missed a large
/// change.
/// </summary>
internal sealed class RoughReading(CasePair pair)
{
    private readonly List<(double Base, double Head)> totals = PairsOf(pair, sample => sample.TotalMs);
    private readonly List<(double Base, double Head)> firsts = PairsOf(pair, sample => sample.FirstMs ?? 0);
    private readonly List<(double Base, double Head)> cpuTimes = PairsOf(pair, sample => sample.CpuMs ?? 0);

    public RoughTimes Times
    {
        get
        {
            var (total, cpu) = (RoughRule.TypicalOf(totals), RoughRule.TypicalOf(cpuTimes));
            return new RoughTimes(
                Numbers.Stored(total.Base),
                Numbers.Stored(total.Head),
                Numbers.Stored(cpu.Base),
                Numbers.Stored(cpu.Head),
                totals.Count
            );
        }
    }

    /// <summary>Returns the direction in which a time has moved that the counts do not explain, or null.</summary>
    /// <param name="work">The verdict on the case's work; null if there is none.</param>
    /// <param name="firstWork">
    /// The verdict on the case's work up to the first diagnostic; null if there is none.
    /// </param>
    public Verdict? DisagreementWith(MetricVerdict? work, MetricVerdict? firstWork)
    {
        Verdict?[] directions =
        [
            UnexplainedDirection(totals, work),
            UnexplainedDirection(cpuTimes, work),
            UnexplainedDirection(firsts, firstWork ?? work),
        ];
        if (directions.Contains(Verdict.Slower))
        {
            return Verdict.Slower;
        }

        // A gain of any number of milliseconds is worth confirming if it would overrule a higher count.
        var isCountHigher = work?.Verdict == Verdict.Slower || firstWork?.Verdict == Verdict.Slower;
        var (before, after) = RoughRule.TypicalOf(totals);
        var mayOverrule = isCountHigher && before > after * RoughRule.ClearRatio;
        return mayOverrule || directions[0] == Verdict.Faster ? Verdict.Faster : null;
    }

    private static Verdict? UnexplainedDirection(List<(double Base, double Head)> pairs, MetricVerdict? count)
    {
        var direction = RoughRule.DirectionOf(pairs);
        var (before, after) = RoughRule.TypicalOf(pairs);
        var isExplained = count?.Verdict == direction && CountsAgainstTime.Explains(count, after / before);
        return direction == Verdict.Same || isExplained ? null : direction;
    }

    private static List<(double, double)> PairsOf(CasePair pair, Func<Sample, double> time) =>
        [
            .. pair
                .Base.Samples.Where(sample => !sample.Warmup)
                .Select(time)
                .Zip(pair.Head.Samples.Where(sample => !sample.Warmup).Select(time)),
        ];
}
