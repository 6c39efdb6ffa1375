namespace FlyDiag.Counting;

/// <summary>
/// A function with its chain of callers. A launch has one object for each path, so the paths of two readings can be
/// compared by reference.
/// </summary>
internal sealed class CallPath
{
    private Dictionary<CountedFunction, CallPath>? callees;

    /// <summary>Creates the empty root path, from which all paths of a launch start.</summary>
    public CallPath() => Functions = [];

    private CallPath(CountedFunction[] functions) => Functions = functions;

    /// <summary>The functions on the path, with the outermost caller first.</summary>
    public IReadOnlyList<CountedFunction> Functions { get; }

    /// <summary>Returns this path extended by a callee. Equal callees always yield the same object.</summary>
    public CallPath WithCallee(CountedFunction callee)
    {
        callees ??= [];
        return callees.TryGetValue(callee, out var known) ? known : callees[callee] = new([.. Functions, callee]);
    }
}
