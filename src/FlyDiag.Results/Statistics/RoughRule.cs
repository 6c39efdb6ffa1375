using FlyDiag.Results.Model;

namespace FlyDiag.Results.Statistics;

/// <summary>
/// Decides from the few pairs of a rough reading whether a time may have changed so much that a count must not hide it.
/// </summary>
internal static class RoughRule
{
    /// <summary>
    /// The slowdown that the check promises to catch: a pass that takes this many times as long, and also
    /// <see cref="PromisedMs"/> longer, is never let through.
    /// </summary>
    public const double PromisedRatio = 1.5;

    public const double PromisedMs = 10;

    /// <summary>
    /// The ratio beyond which a rough reading shows a change. It is halfway to the promised slowdown, so that noise
    /// must be large either to hide that slowdown or to fake a change.
    /// </summary>
    public const double ClearRatio = 1.25;

    private const double ClearMs = PromisedMs / 2;

    /// <summary>
    /// Returns slower, faster or same. Noise only adds time, so each side's quickest pass is good evidence. But one
    /// lucky pass can mislead, so the typical pair is checked too. Either is enough to show a slowdown, and both must
    /// agree on a gain.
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

    /// <summary>
    /// Returns the typical pair: the base's median, and that median plus the median difference within a pair.
    /// </summary>
    public static (double Base, double Head) TypicalOf(IReadOnlyList<(double Base, double Head)> pairs)
    {
        var baseMedian = Medians.Of(pairs.Select(pair => pair.Base));
        return (baseMedian, Math.Max(0, baseMedian + Medians.Of(pairs.Select(pair => pair.Head - pair.Base))));
    }
}
