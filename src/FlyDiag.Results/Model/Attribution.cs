namespace FlyDiag.Results.Model;

/// <summary>A breakdown of a pass's time, as the subject itself reports it.</summary>
/// <param name="PhasesMs">
/// The time of each phase. The phases do not overlap: parse, analysis, analyzers, walk, held_back, quick_fixes and
/// publishing.
/// </param>
/// <param name="Counters">
/// The subject's own counters: climbs, parent_hops, cache_lookups, allocated_bytes, gc_count and gc_pause_ms. A counter
/// whose name ends in "_passes" is summed over a case's samples.
/// </param>
/// <param name="AnalyzersMs">The time of each analyzer, by the name of its type.</param>
public sealed record Attribution(
    IReadOnlyDictionary<string, double> PhasesMs,
    IReadOnlyDictionary<string, double> Counters,
    IReadOnlyDictionary<string, double> AnalyzersMs
)
{
    /// <summary>The reasons why the marker's error, or the whole pass, came later than it might have.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}
