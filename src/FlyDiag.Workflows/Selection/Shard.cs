using System.Globalization;
using FlyDiag.Input;

namespace FlyDiag.Workflows.Selection;

/// <summary>The part of the cases that one of several machines measures.</summary>
/// <param name="Index">The shard's number, starting from 1.</param>
internal sealed record Shard(int Index, int Count)
{
    public static Shard Parse(string text) =>
        text.Split('/') is [var left, var right]
        && int.TryParse(left, NumberStyles.None, CultureInfo.InvariantCulture, out var index)
        && int.TryParse(right, NumberStyles.None, CultureInfo.InvariantCulture, out var count)
        && index >= 1
        && index <= count
            ? new Shard(index, count)
            : throw new InputException($"--shard must be I/N with I from 1 to N, such as 2/4, not '{text}'");

    /// <summary>
    /// Returns this shard's cases. The cases are sorted by size and assigned to the shards in turn, so that the shards
    /// take about equally long.
    /// </summary>
    public IEnumerable<CaseChoice> Take(IEnumerable<CaseChoice> cases)
    {
        var namesInShard = cases
            .OrderByDescending(choice => choice.Lines)
            .ThenBy(choice => choice.Name, StringComparer.Ordinal)
            .Select(choice => choice.Name)
            .Distinct()
            .Where((_, place) => place % Count == Index - 1)
            .ToHashSet();
        return cases.Where(choice => namesInShard.Contains(choice.Name));
    }

    public override string ToString() => $"{Index}/{Count}";
}
