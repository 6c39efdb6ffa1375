namespace FlyDiag.Counting;

/// <summary>What has run in all processes and threads since the launch, or since any fixed moment in it.</summary>
/// <param name="Processes">
/// The ids of those that are counted, ended ones too. A subject that works in another cannot be counted.
/// </param>
internal sealed record Counts(IReadOnlyDictionary<CountedFunction, long> ByFunction, IReadOnlySet<int> Processes)
{
    public long Work => ByFunction.Values.Sum();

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
    /// <summary>The counter sees that the function is called, and nothing of what runs inside it.</summary>
    public bool OnlyCalls { get; init; }
}
