namespace FlyDiag.Counting;

/// <summary>
/// The running totals of the work in all of a subject's processes and threads. The totals start at the launch or at any
/// fixed moment in it, so only the difference between two of them has a meaning.
/// </summary>
/// <param name="Processes">
/// The ids of the processes that are counted, including those that have ended. A subject that does its work in any
/// other process cannot be counted.
/// </param>
internal sealed record Counts(IReadOnlyDictionary<CountedFunction, long> ByFunction, IReadOnlySet<int> Processes)
{
    public long Work => ByFunction.Values.Sum();

    /// <summary>The same work, broken down by call path, or null if the counter sees no callers.</summary>
    public IReadOnlyDictionary<CallPath, long>? ByPath { get; init; }

    /// <summary>The number of calls of each function. The dictionary is empty if the counter counts no calls.</summary>
    public IReadOnlyDictionary<CountedFunction, long> Calls { get; init; } = new Dictionary<CountedFunction, long>();

    /// <summary>The number of bytes allocated, or null if the runtime does not report it.</summary>
    public long? Allocated { get; init; }

    /// <summary>
    /// The value that <see cref="Work"/> had when the subject first wrote a diagnostic with the latest marker, or null
    /// if that is unknown.
    /// </summary>
    public long? WorkAtFirstDiagnostic { get; init; }
}

/// <summary>A function of the subject, as a counter identifies it.</summary>
/// <param name="Name">
/// The name by which revisions are compared. It must therefore be the same in every revision and folder.
/// </param>
/// <param name="File">The source file, or null if the symbols do not record it.</param>
/// <param name="Line">The line in the source file, or null if the symbols do not record it.</param>
internal sealed record CountedFunction(string Name, string? File = null, int? Line = null)
{
    /// <summary>The assembly, class file, script or program from which the function was loaded.</summary>
    public string? Module { get; init; }

    /// <summary>
    /// Whether this entry stands for the Roslyn analyzer of that name instead of a real function. In a call path, the
    /// entry is the caller of everything that the analyzer runs.
    /// </summary>
    public bool IsAnalyzer { get; init; }

    /// <summary>Whether the counter sees only the calls of the function, and none of the work inside it.</summary>
    public bool OnlyCalls { get; init; }
}
