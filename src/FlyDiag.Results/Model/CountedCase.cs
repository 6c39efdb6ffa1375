namespace FlyDiag.Results.Model;

/// <summary>The result of one case in one counting launch: either samples, or the reason why there are none.</summary>
/// <param name="Samples">The samples in the order of the edits, which are the same in every launch.</param>
/// <param name="Functions">The functions that ran, with the most work first.</param>
internal sealed record CountedCase(
    string Case,
    IReadOnlyList<CountedSample> Samples,
    IReadOnlyList<FunctionWork> Functions,
    string? Failure = null
)
{
    /// <summary>The subject's failure. It is null if nothing failed, or if only the counter did.</summary>
    public CaseStatus? Status { get; init; }

    public IReadOnlyList<Flag> Flags { get; init; } = [];

    /// <summary>The work that was done for a known caller. It is null where the counter sees no callers.</summary>
    public IReadOnlyList<CountedStack>? Stacks { get; init; }

    /// <summary>
    /// The functions that ran, but whose work the counter cannot see. It sees only the calls to them.
    /// </summary>
    public IReadOnlyList<string> UncountedFunctions { get; init; } = [];

    /// <summary>
    /// The CPU time of a pass in processes that the counter does not see, or 0 if that time is negligible.
    /// </summary>
    public double UncountedCpuMs { get; init; }

    public static CountedCase Failed(string name, string reason) => new(name, [], [], reason);
}

/// <summary>The counts of one pass.</summary>
/// <param name="FirstWork">The work until the marker's diagnostic.</param>
/// <param name="Allocated">The memory that was allocated, in bytes.</param>
internal sealed record CountedSample(long Work, long? FirstWork, long? Allocated);

/// <summary>The work that one function did in a pass.</summary>
/// <param name="Work">The mean over the samples, without the work of callees that are counted separately.</param>
internal sealed record FunctionWork(string Name, double Work, string? File = null, int? Line = null)
{
    /// <summary>The number by which the case's stacks refer to the function.</summary>
    public int Id { get; init; }

    public CodeOrigin Origin { get; init; }

    /// <summary>The number of calls, or 0 if the counter does not count calls.</summary>
    public double Calls { get; init; }

    internal CodeFunction Function => new(Name, Origin, File, Line);
}

/// <summary>The work that was done under one call stack.</summary>
/// <param name="Functions">
/// The ids of the functions, from the outermost caller to the function that did the work.
/// </param>
internal sealed record CountedStack(IReadOnlyList<int> Functions, double Work);
