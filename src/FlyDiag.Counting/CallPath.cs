namespace FlyDiag.Counting;

/// <summary>
/// A function with its callers. Each path of a launch is one object, so two readings compare by reference.
/// </summary>
internal sealed class CallPath
{
    private Dictionary<CountedFunction, CallPath>? callees;

    /// <summary>Makes the root, from which all paths of a launch start.</summary>
    public CallPath() => Functions = [];

    private CallPath(CountedFunction[] functions) => Functions = functions;

    /// <summary>The outermost caller comes first.</summary>
    public IReadOnlyList<CountedFunction> Functions { get; }

    public CallPath Then(CountedFunction callee)
    {
        callees ??= [];
        return callees.TryGetValue(callee, out var known) ? known : callees[callee] = new([.. Functions, callee]);
    }
}
