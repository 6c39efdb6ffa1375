using FlyDiag.Results.Model;

namespace FlyDiag.Results.Statistics;

/// <summary>Tells from a few pairs whether a time may have changed so much that a count must not hide it.</summary>
internal static class RoughRule
{
    /// <summary>A pass that takes this many times as long, and <see cref="PromisedMs"/> longer, never passes.</summary>
    public const double PromisedRatio = 1.5;

    public const double PromisedMs = 10;

    /// <summary>
    /// This is halfway to the promised change, so that noise must be large to hide that or to feign it.
    /// </summary>
    public const double ClearRatio = 1.25;

    private const double ClearMs = PromisedMs / 2;

    /// <summary>
    /// Gives slower, faster or same. Noise only adds time, so each side's quickest pass is telling; but one lucky pass
    /// can mislead, so the typical pair is asked too. Either may show a slowdown, and both must show a gain.
    /// </summary>
    public static Verdict DirectionOf(IReadOnlyList<(double Base, double Head)> pairs)
    {
        Verdict[] directions =
        [
            DirectionOf(pairs.Min(pair => pair.Base), pairs.Min(pair => pair.Head)),
            DirectionOf(TypicalOf(pairs).Base, TypicalOf(pairs).Head),
        ];
        if (directions.Contains(Verdict.Slower))
        {
            return Verdict.Slower;
        }

        return directions.Contains(Verdict.Same) ? Verdict.Same : Verdict.Faster;
    }

    public static Verdict DirectionOf(double baseMs, double headMs)
    {
        if (headMs > baseMs * ClearRatio && headMs - baseMs > ClearMs)
        {
            return Verdict.Slower;
        }

        return baseMs > headMs * ClearRatio && baseMs - headMs > ClearMs ? Verdict.Faster : Verdict.Same;
    }

    /// <summary>Gives the base's median, and that moved by the median difference within a pair.</summary>
    public static (double Base, double Head) TypicalOf(IReadOnlyList<(double Base, double Head)> pairs)
    {
        var before = Medians.Of(pairs.Select(pair => pair.Base));
        return (before, Math.Max(0, before + Medians.Of(pairs.Select(pair => pair.Head - pair.Base))));
    }
}
