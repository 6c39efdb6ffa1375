using FlyDiag.Results.Model;

namespace FlyDiag.Results.Causes;

/// <summary>Decides which function on a stack is charged with the growth of that stack.</summary>
/// <param name="change">The whole pass grew by this much.</param>
/// <param name="knowsCalls">A counter has told how often each function was called.</param>
/// <param name="isEdited">Says whether a function's source is known to differ between the revisions.</param>
internal sealed class ChargingRule(double change, bool knowsCalls, Func<CodeFunction, bool> isEdited)
{
    /// <summary>Sampling cannot tell apart two functions whose relative growth is this close.</summary>
    private const double NearlyAsMuch = 0.8;

    /// <summary>A function of less than this share of the change has too few samples for its growth to tell.</summary>
    private const double NoisyShare = 0.02;

    /// <summary>A function of this share of the change has enough samples to show which functions call it.</summary>
    private const double WellSampledShare = 0.1;

    /// <summary>A function that seems new, but holds more than this many times the change, was only renamed.</summary>
    private const double MostOfNewFunction = 2;

    /// <summary>Gives an own function if the stack has one, or else the library's function that did the work.</summary>
    /// <returns>Null for work that the harness did itself.</returns>
    public FunctionPair? Choose(List<FunctionPair> stack)
    {
        var own = stack.FindAll(frame => frame.Function.Origin == CodeOrigin.Own);
        if (own.Count == 0)
        {
            return stack[^1].Function.Origin == CodeOrigin.Library ? stack[^1] : null;
        }

        var suspects = knowsCalls ? WithoutHelpers(own) : SampledSuspects(GrownMostForTheirSize(own));
        return suspects.Find(IsNew) ?? suspects[^1];
    }

    /// <summary>
    /// A profiler may just have missed a function that seems new. So one is a suspect only if it was edited, or if the
    /// helper below it was often seen at the base, and never under this caller.
    /// </summary>
    private List<FunctionPair> SampledSuspects(List<FunctionPair> frames)
    {
        if (frames.FindAll(frame => isEdited(frame.Function)) is { Count: > 0 } edited)
        {
            return edited;
        }

        return frames[^1].Base >= WellSampledShare * change ? frames : [frames[^1]];
    }

    /// <summary>A helper that is only called more often passes its growth on to its caller.</summary>
    private static List<FunctionPair> WithoutHelpers(List<FunctionPair> own)
    {
        var last = own.FindLastIndex(frame => !frame.IsCalledMore);
        return own[..(Math.Max(last, 0) + 1)];
    }

    /// <summary>
    /// A caller also holds work that did not grow, and a helper has other callers that did not. So the cause has
    /// grown most for its size.
    /// </summary>
    private List<FunctionPair> GrownMostForTheirSize(List<FunctionPair> own)
    {
        var named = own.FindAll(frame => frame.Function.Name != CodeFunction.Anonymous);
        var candidates = named.Count > 0 ? named : own;
        var most = candidates.Max(RelativeGrowth);
        return most > 0 ? candidates.FindAll(frame => RelativeGrowth(frame) >= NearlyAsMuch * most) : [candidates[^1]];
    }

    private double RelativeGrowth(FunctionPair frame) => frame.Growth / (frame.Head + (NoisyShare * change));

    private bool IsNew(FunctionPair frame) => frame.Base == 0 && frame.Head <= MostOfNewFunction * change;
}
