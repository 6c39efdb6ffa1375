using FlyDiag.Results.Model;

namespace FlyDiag.Results.Causes;

/// <summary>Decides which function on a stack is charged with the growth of that stack.</summary>
/// <param name="change">The amount by which the whole pass grew.</param>
/// <param name="knowsCalls">Whether a counter has reported how often each function was called.</param>
/// <param name="isEdited">Returns whether a function's source is known to differ between the revisions.</param>
internal sealed class ChargingRule(double change, bool knowsCalls, Func<CodeFunction, bool> isEdited)
{
    /// <summary>
    /// A function whose relative growth is at least this share of the highest is tied with the highest, because
    /// sampling cannot distinguish the two.
    /// </summary>
    private const double TieShare = 0.8;

    /// <summary>
    /// A function that is smaller than this share of the change has too few samples for its relative growth to be
    /// reliable.
    /// </summary>
    private const double NoisyShare = 0.02;

    /// <summary>
    /// A function that is as large as this share of the change has enough samples to show which functions call it.
    /// </summary>
    private const double WellSampledShare = 0.1;

    /// <summary>
    /// A function that seems new, but whose work is more than this many times the change, was only renamed.
    /// </summary>
    private const double MaxNewFunctionFactor = 2;

    /// <summary>
    /// Returns one of the user's own functions if the stack has any, or else the library function that did the work.
    /// </summary>
    /// <returns>Null for work that the harness did itself.</returns>
    public FunctionPair? Choose(List<FunctionPair> stack)
    {
        var own = stack.FindAll(frame => frame.Function.Origin == CodeOrigin.Own);
        if (own.Count == 0)
        {
            return stack[^1].Function.Origin == CodeOrigin.Library ? stack[^1] : null;
        }

        var suspects = knowsCalls ? WithoutHelpers(own) : SampledSuspects(GrownMostForTheirSize(own));
        var callersAndCallees = suspects.Zip(suspects.Skip(1));
        foreach (var (caller, callee) in callersAndCallees)
        {
            // A function that seems new, but has taken the place of one that is gone, was only renamed.
            if (IsNew(caller) && !callee.HasLostItsCaller)
            {
                return caller;
            }
        }

        return suspects[^1];
    }

    /// <summary>
    /// Narrows down the candidates from a profile. A function that seems new may just have been missed by the profiler
    /// at the base. So a caller remains a candidate only if it was edited, or if the helper below it was seen often
    /// enough at the base that the caller would have been seen too.
    /// </summary>
    private List<FunctionPair> SampledSuspects(List<FunctionPair> frames)
    {
        if (frames.FindAll(frame => isEdited(frame.Function)) is { Count: > 0 } edited)
        {
            return edited;
        }

        return frames[^1].Base >= WellSampledShare * change ? frames : [frames[^1]];
    }

    /// <summary>
    /// Drops the innermost functions that are only called more often. Their growth is charged to their caller.
    /// </summary>
    private static List<FunctionPair> WithoutHelpers(List<FunctionPair> own)
    {
        var last = own.FindLastIndex(frame => !frame.IsCalledMore);
        return own[..(Math.Max(last, 0) + 1)];
    }

    /// <summary>
    /// Returns the functions that grew most relative to their size, which points to the cause: its callers also include
    /// work that did not grow, and its helpers also work for other callers that did not grow.
    /// </summary>
    private List<FunctionPair> GrownMostForTheirSize(List<FunctionPair> own)
    {
        var named = own.FindAll(frame => frame.Function.Name != CodeFunction.Anonymous);
        var candidates = named.Count > 0 ? named : own;
        var most = candidates.Max(RelativeGrowth);
        return most > 0 ? candidates.FindAll(frame => RelativeGrowth(frame) >= TieShare * most) : [candidates[^1]];
    }

    private double RelativeGrowth(FunctionPair frame) => frame.Growth / (frame.Head + (NoisyShare * change));

    private bool IsNew(FunctionPair frame) => frame.Base == 0 && frame.Head <= MaxNewFunctionFactor * change;
}
