using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Causes;

/// <summary>
/// Finds the functions behind a change, from counts or from profiles. It first takes how much more each function does
/// itself. It then charges that to own code on the stacks that grew, by <see cref="ChargingRule"/>.
/// </summary>
internal sealed class CauseRanking
{
    /// <summary>A function that explains less than this share of the change is not its cause.</summary>
    private const double LeastShare = 0.05;

    /// <summary>A callee is named if this share of a function's growth was spent in it.</summary>
    private const double ThroughShare = 0.5;

    private readonly double change;
    private readonly bool hasShrunk;
    private readonly bool knowsCalls;
    private readonly Dictionary<CodeFunction, FunctionPair> pairs;
    private readonly List<(FunctionPair Cause, double Growth, FunctionPair? Through)> causes;

    /// <param name="direction">It is slower for what grew, and faster for what shrank.</param>
    /// <param name="isEdited">Says whether a function's source is known to differ between the revisions.</param>
    public CauseRanking(
        WorkProfile before,
        WorkProfile after,
        Verdict direction,
        Func<CodeFunction, bool>? isEdited = null
    )
    {
        change = Math.Abs(after.Work - before.Work);
        hasShrunk = direction == Verdict.Faster;
        knowsCalls = after.Calls.Count > 0;

        // What shrank is what would grow if the change were taken back.
        var (less, more) = hasShrunk ? (after, before) : (before, after);
        pairs = FunctionPair.Between(less, more);
        var rule = new ChargingRule(change, knowsCalls, isEdited ?? (_ => false));
        causes =
        [
            .. ChargesOf(less, more, rule)
                .GroupBy(charge => charge.Cause)
                .Select(Sum)
                .Where(cause => cause.Growth > 0)
                .OrderByDescending(cause => cause.Growth),
        ];
    }

    /// <summary>The list would name other functions if the counts had callers.</summary>
    public bool NeedsCallers =>
        pairs.Keys.Any(function => function.Origin == CodeOrigin.Own)
        && Telling(least: null)
            .Any(entry => !knowsCalls || entry.Cause.Function.Origin != CodeOrigin.Own || entry.Cause.IsCalledMore);

    /// <summary>Gives own functions first, and within each kind those that moved furthest.</summary>
    /// <param name="least">
    /// A function that moved less is noise. Counts have none, so without this the largest part is always named.
    /// </param>
    public List<FunctionChange> Functions(double? least = null) =>
        [.. Telling(least).OrderBy(entry => entry.Cause.Function.Origin != CodeOrigin.Own).Select(Describe)];

    private IEnumerable<(FunctionPair Cause, double Growth, FunctionPair? Through)> Telling(double? least) =>
        causes.Where(
            (entry, place) => (place == 0 && least is null) || entry.Growth > Math.Max(LeastShare * change, least ?? 0)
        );

    private FunctionChange Describe((FunctionPair Cause, double Growth, FunctionPair? Through) entry)
    {
        var function = entry.Cause.Function;
        var (less, more) = (Math.Round(entry.Cause.Base, 2), Math.Round(entry.Cause.Base + entry.Growth, 2));
        var (before, after) = hasShrunk ? (more, less) : (less, more);
        return new FunctionChange(function.Name, before, after, function.File, function.Line)
        {
            Through = entry.Through?.Function.Name,
            Library = function.Origin != CodeOrigin.Own,
        };
    }

    /// <summary>
    /// Only the net growth of a function is passed on to callers. So work that has merely moved from one caller to
    /// another, or that a profiler happened to sample elsewhere, is charged to neither.
    /// </summary>
    private IEnumerable<Charge> ChargesOf(WorkProfile less, WorkProfile more, ChargingRule rule)
    {
        var signed = more.Stacks.Concat(less.Stacks.Select(stack => stack with { Work = -stack.Work }));
        foreach (var ofLeaf in signed.GroupBy(stack => pairs[stack.Frames[^1]]))
        {
            var net = ofLeaf.Sum(stack => stack.Work);
            var moved = ofLeaf
                .Select(stack => ChargeOf(stack, rule))
                .GroupBy(charge => (charge.Cause, charge.Through))
                .Select(alike => alike.First() with { Growth = alike.Sum(charge => charge.Growth) })
                .Where(charge => charge.Growth * net > 0)
                .ToList();
            var gross = moved.Sum(charge => charge.Growth);
            foreach (var charge in moved.Where(charge => charge.Cause is not null))
            {
                yield return charge with
                {
                    Growth = net * charge.Growth / gross,
                };
            }
        }
    }

    private Charge ChargeOf(CallStack stack, ChargingRule rule)
    {
        var frames = stack.Frames.Select(frame => pairs[frame]).ToList();
        var cause = rule.Choose(frames);
        var callee = frames
            .Skip(frames.LastIndexOf(cause!) + 1)
            .FirstOrDefault(frame =>
                frame.Function.Origin != CodeOrigin.Analyzer
                && !frame.Function.Name.EndsWith(CodeFunction.Anonymous, StringComparison.Ordinal)
            );
        return new Charge(cause, callee, stack.Work);
    }

    private static (FunctionPair Cause, double Growth, FunctionPair? Through) Sum(IEnumerable<Charge> ofCause)
    {
        var charges = ofCause.ToList();
        var growth = charges.Sum(charge => charge.Growth);
        var (callee, inCallee) = charges
            .GroupBy(charge => charge.Through)
            .Select(alike => (alike.Key, Growth: alike.Sum(charge => charge.Growth)))
            .MaxBy(part => part.Growth);
        return (charges[0].Cause!, growth, inCallee > ThroughShare * growth ? callee : null);
    }

    /// <param name="Cause">It is null for the harness's own work.</param>
    /// <param name="Through">The cause called this function. It is null if the cause did the work itself.</param>
    private sealed record Charge(FunctionPair? Cause, FunctionPair? Through, double Growth);
}
