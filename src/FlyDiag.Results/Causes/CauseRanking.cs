using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Causes;

/// <summary>
/// Finds the functions behind a change, from counts or from profiles. It first computes how much each function's work
/// grew, without its callees. <see cref="ChargingRule"/> then charges that growth to a function in the user's own code
/// on the stacks that grew.
/// </summary>
internal sealed class CauseRanking
{
    /// <summary>A function that explains less than this share of the change is not its cause.</summary>
    private const double MinShare = 0.05;

    /// <summary>
    /// A callee is named along with a cause if more than this share of the cause's growth was spent in it.
    /// </summary>
    private const double ThroughShare = 0.5;

    private readonly double change;
    private readonly bool hasShrunk;
    private readonly bool knowsCalls;
    private readonly Dictionary<CodeFunction, FunctionPair> pairs;
    private readonly List<(FunctionPair Cause, double Growth, FunctionPair? Through)> causes;

    /// <param name="direction">
    /// Slower ranks the functions that grew, and faster ranks the functions that shrank.
    /// </param>
    /// <param name="isEdited">Returns whether a function's source is known to differ between the revisions.</param>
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

        // For a speed-up the two profiles are swapped, so that the rest of this class deals only with growth.
        var (smaller, larger) = hasShrunk ? (after, before) : (before, after);
        pairs = FunctionPair.Between(smaller, larger);
        var rule = new ChargingRule(change, knowsCalls, isEdited ?? (_ => false));
        causes =
        [
            .. ChargesOf(smaller, larger, rule)
                .GroupBy(charge => charge.Cause)
                .Select(Sum)
                .Where(cause => cause.Growth > 0)
                .OrderByDescending(cause => cause.Growth),
        ];
    }

    /// <summary>Whether the ranking could name other functions if the counts had callers.</summary>
    public bool NeedsCallers =>
        pairs.Keys.Any(function => function.Origin == CodeOrigin.Own)
        && SignificantCauses(least: null)
            .Any(entry => !knowsCalls || entry.Cause.Function.Origin != CodeOrigin.Own || entry.Cause.IsCalledMore);

    /// <summary>
    /// Returns the causes. The user's own functions come first, and each kind is ordered by the size of its change.
    /// </summary>
    /// <param name="least">
    /// A function that changed by no more than this amount is noise. Null is for counts, which have no noise, and then
    /// the largest cause is always returned.
    /// </param>
    public List<FunctionChange> Functions(double? least = null) =>
        [.. SignificantCauses(least).OrderBy(entry => entry.Cause.Function.Origin != CodeOrigin.Own).Select(Describe)];

    private IEnumerable<(FunctionPair Cause, double Growth, FunctionPair? Through)> SignificantCauses(double? least) =>
        causes.Where(
            (entry, rank) => (rank == 0 && least is null) || entry.Growth > Math.Max(MinShare * change, least ?? 0)
        );

    private FunctionChange Describe((FunctionPair Cause, double Growth, FunctionPair? Through) entry)
    {
        var function = entry.Cause.Function;
        var (smaller, larger) = (Math.Round(entry.Cause.Base, 2), Math.Round(entry.Cause.Base + entry.Growth, 2));
        var (before, after) = hasShrunk ? (larger, smaller) : (smaller, larger);
        return new FunctionChange(function.Name, before, after, function.File, function.Line)
        {
            Through = entry.Through?.Function.Name,
            Library = function.Origin != CodeOrigin.Own,
        };
    }

    /// <summary>
    /// Divides the growth of each innermost function among its callers. Only the function's net growth is passed on. So
    /// work that has merely moved from one caller to another, or that a profiler happened to sample elsewhere, is
    /// charged to neither caller.
    /// </summary>
    private IEnumerable<Charge> ChargesOf(WorkProfile smaller, WorkProfile larger, ChargingRule rule)
    {
        var signed = larger.Stacks.Concat(smaller.Stacks.Select(stack => stack with { Work = -stack.Work }));
        foreach (var leafStacks in signed.GroupBy(stack => pairs[stack.Frames[^1]]))
        {
            var net = leafStacks.Sum(stack => stack.Work);
            var moved = leafStacks
                .Select(stack => ChargeOf(stack, rule))
                .GroupBy(charge => (charge.Cause, charge.Through))
                .Select(sameTarget => sameTarget.First() with { Growth = sameTarget.Sum(charge => charge.Growth) })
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

    /// <summary>
    /// Adds up the charges of one cause, and finds the callee in which most of them arose, if there is one.
    /// </summary>
    private static (FunctionPair Cause, double Growth, FunctionPair? Through) Sum(IEnumerable<Charge> causeCharges)
    {
        var charges = causeCharges.ToList();
        var growth = charges.Sum(charge => charge.Growth);
        var (callee, inCallee) = charges
            .GroupBy(charge => charge.Through)
            .Select(sameTarget => (sameTarget.Key, Growth: sameTarget.Sum(charge => charge.Growth)))
            .MaxBy(part => part.Growth);
        return (charges[0].Cause!, growth, inCallee > ThroughShare * growth ? callee : null);
    }

    /// <summary>An amount of growth, with the function that is held responsible for it.</summary>
    /// <param name="Cause">The responsible function, or null for the harness's own work.</param>
    /// <param name="Through">The function that the cause called, or null if the cause did the work itself.</param>
    private sealed record Charge(FunctionPair? Cause, FunctionPair? Through, double Growth);
}
