namespace FlyDiag.Results.Model;

/// <summary>One case in one counting launch: either samples or the reason why there are none.</summary>
/// <param name="Samples">In the order of the edits, which are the same in every launch.</param>
/// <param name="Functions">Most work first. Each name occurs once.</param>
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

/// <param name="Work">The mean of the samples.</param>
internal sealed record FunctionWork(string Name, double Work, string? File = null, int? Line = null);
