using System.Text.Json.Serialization;

namespace FlyDiag.Results.Model;

/// <summary>
/// One timed edit of one subject. Samples of one case with the same launch and round were taken back to back, and form
/// a pair.
/// </summary>
/// <param name="Turn">The subject's position in its round, from 0.</param>
public sealed partial record Sample(
    int Launch,
    int Round,
    int Turn,
    bool Warmup,
    double? FirstMs,
    double TotalMs,
    double? CpuMs = null
)
{
    public double? BlankMs { get; init; }

    /// <summary>
    /// Further readings that only some cases take, by their column in samples.csv, or null if there are none.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double>? Readings { get; init; }

    internal double? Reading(string column) => Readings?.TryGetValue(column, out var value) == true ? value : null;
}
