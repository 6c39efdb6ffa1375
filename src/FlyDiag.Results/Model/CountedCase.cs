namespace FlyDiag.Results.Model;

/// <summary>One case in one counting launch: either samples or the reason why there are none.</summary>
/// <param name="Samples">In the order of the edits, which are the same in every launch.</param>
/// <param name="Functions">Most work first.</param>
internal sealed record CountedCase(
    string Case,
    IReadOnlyList<CountedSample> Samples,
    IReadOnlyList<FunctionWork> Functions,
    string? Failure = null
)
{
    /// <summary>Where the subject failed, and not its counter.</summary>
    public CaseStatus? Status { get; init; }

    public IReadOnlyList<Flag> Flags { get; init; } = [];

    /// <summary>The work that was done for a known caller. It is null where the counter sees no callers.</summary>
    public IReadOnlyList<CountedStack>? Stacks { get; init; }

    /// <summary>The functions that ran, and of which the counter sees only the calls.</summary>
    public IReadOnlyList<string> UncountedFunctions { get; init; } = [];

    /// <summary>
    /// The CPU time of a pass in processes that the counter does not see; 0 if that is next to nothing.
    /// </summary>
    public double UncountedCpuMs { get; init; }

    public static CountedCase Failed(string name, string reason) => new(name, [], [], reason);
}

/// <param name="Allocated">Bytes.</param>
internal sealed record CountedSample(long Work, long? FirstWork, long? Allocated);

/// <param name="Work">The mean of the samples, without the callees that are counted apart.</param>
internal sealed record FunctionWork(string Name, double Work, string? File = null, int? Line = null)
{
    /// <summary>The case's stacks name the function by this number.</summary>
    public int Id { get; init; }

    public CodeOrigin Origin { get; init; }

    /// <summary>This is 0 where the counter does not count calls.</summary>
    public double Calls { get; init; }

    internal CodeFunction Function => new(Name, Origin, File, Line);
}

/// <param name="Functions">The ids of its functions, from the outermost caller to the one that did the work.</param>
internal sealed record CountedStack(IReadOnlyList<int> Functions, double Work);
