using System.Collections;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Importing;

/// <summary>
/// Presents a table's times as samples. Each sample is created only when it is read, because a table may have a million
/// rows.
/// </summary>
internal sealed class PooledSamples(IReadOnlyList<(double? FirstMs, double TotalMs)> times) : IReadOnlyList<Sample>
{
    public int Count => times.Count;

    public Sample this[int round] => new(0, round, 0, Warmup: false, times[round].FirstMs, times[round].TotalMs);

    public IEnumerator<Sample> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(round => this[round]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
