namespace FlyDiag.Counting;

/// <summary>What has run in all processes and threads since the launch, or since any fixed moment in it.</summary>
/// <param name="Processes">
/// The ids of those that are counted, ended ones too. A subject that works in another cannot be counted.
/// </param>
internal sealed record Counts(IReadOnlyDictionary<CountedFunction, long> ByFunction, IReadOnlySet<int> Processes)
{
    public long Work => ByFunction.Values.Sum();

    /// <summary>The same work by the callers for which it was done; null where the counter sees no callers.</summary>
    public IReadOnlyDictionary<CallPath, long>? ByPath { get; init; }

    /// <summary>This is empty where the counter does not count calls.</summary>
    public IReadOnlyDictionary<CountedFunction, long> Calls { get; init; } = new Dictionary<CountedFunction, long>();

    /// <summary>Bytes; null where the runtime does not tell.</summary>
    public long? Allocated { get; init; }

    /// <summary>
    /// What <see cref="Work"/> was when the subject first wrote a diagnostic with the latest marker; null if unknown.
    /// </summary>
    public long? WorkAtFirstDiagnostic { get; init; }
}

/// <param name="Name">The same in every revision and folder, since revisions are compared by it.</param>
/// <param name="File">Null where the symbols do not tell, as is the line.</param>
internal sealed record CountedFunction(string Name, string? File = null, int? Line = null)
{
    /// <summary>The function was loaded from this assembly, class file, script or program.</summary>
    public string? Module { get; init; }

    /// <summary>This is no function: it stands for the Roslyn analyzer of that name, above all that it runs.</summary>
    public bool IsAnalyzer { get; init; }

    /// <summary>The counter sees that the function is called, and nothing of what runs inside it.</summary>
    public bool OnlyCalls { get; init; }
}
