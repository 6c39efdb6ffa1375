namespace FlyDiag.Results.Model;

/// <summary>Where a pass's time went, as the subject itself reports it.</summary>
/// <param name="PhasesMs">
/// Disjoint parts of the pass: parse, analysis, analyzers, walk, held_back, quick_fixes, publishing.
/// </param>
/// <param name="Counters">
/// climbs, parent_hops, cache_lookups, allocated_bytes, gc_count, gc_pause_ms. Those whose names end in "_passes" are
/// summed over a case's samples.
/// </param>
/// <param name="AnalyzersMs">By the analyzer's type name.</param>
public sealed record Attribution(
    IReadOnlyDictionary<string, double> PhasesMs,
    IReadOnlyDictionary<string, double> Counters,
    IReadOnlyDictionary<string, double> AnalyzersMs
)
{
    /// <summary>Why the marker's error, or the whole pass, came later than it might have.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}
