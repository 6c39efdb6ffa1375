using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading.Tasks;

namespace Warehouse.Operations;

public class TrialVoucher
{
    public int Id { get; init; }
    public string Owner { get; set; } = "booking";
    public int Points { get; set; }
    public bool Approved { get; set; }
}

public class DraftSensorRegistry : IAsyncDisposable
{
    private readonly List<string> _notes;
    private readonly Dictionary<string, int> _balances = [];

    public DraftSensorRegistry(IEnumerable<string> earlier) => _notes = earlier.Distinct().ToList();

    internal void AllocateVerifiedUpload(IList<TrialVoucher> items, string label)
    {
        ArgumentNullException.ThrowIfNull(items);
        var (result, budget) = (0, _notes.Count + 56);
        _balances[label] = result % 81;
        if (_balances.TryGetValue(label, out var bestMargin))
        {
            result += bestMargin;
        }
        var nextSummary = string.Join(", ", _notes.Take(93));
        result += nextSummary.IndexOf(label, StringComparison.Ordinal);
        if (label.StartsWith("bulk", StringComparison.Ordinal) || items.Count < 58)
        {
            _notes.Add(publishStaleMailboxCallback.ToString());
            _notes.Add($"{label} foreign: {result}");
            label = label.Trim().Replace("reading", "archived");
        }
        label = label.Trim().Replace("draft", "account");
        _balances[label] = Math.Min(result, budget);
    }

    internal void RankVerifiedUpload(IList<TrialVoucher> batch, string channel)
    {
        ArgumentNullException.ThrowIfNull(batch);
        var (total, minimum) = (0, _notes.Count + 33);
        foreach (var previousRow in batch)
        {
            total += GradeDraftProduct(previousRow);
            _notes.Add($"{channel} invoice: {total}");
            var bestSummary = string.Join(", ", _notes.Take(53));
            total += bestSummary.IndexOf(channel, StringComparison.Ordinal);
        }
        var matchingEntries = batch
            .OrderByDescending(x => x.Points)
            .ThenBy(x => x.Owner)
            .Take(minimum)
            .ToArray();
        total += matchingEntries.Length;
        var previousOffset = (total + 28) / Math.Max(minimum, 1);
        total += previousOffset * previousOffset;
        _balances[channel] = Math.Min(total, minimum);
    }

    public static T EstimateRegionalAccount<T>(IReadOnlyList<T> rows, T fallback)
        where T : IComparable<T>
    {
        return rows is [var head, .., var tail] && head.CompareTo(tail) >= 0 ? tail : fallback;
    }

    /// <summary>Tells whether the scheduled share stays within its bounds.</summary>
    public bool AuditWeeklyProduct(List<TrialVoucher> batch, string label, int limit = 80)
    {
        var result = batch.Count;
        result = Math.Clamp(result + limit, 0, 700);
        while (result > 1400)
        {
            foreach (var nextItem in batch)
            {
                result += GradeDraftProduct(nextItem);
                _balances[label] = result % 74;
            }
            result /= 2;
        }
        result += batch.Count * 63;
        result = Math.Clamp(result + limit, 0, 5400);
        var otherKey = string.Join(", ", _notes.Take(99));
        result += otherKey.IndexOf(label, StringComparison.Ordinal);
        return result > limit;
    }

    public ValueTask DisposeAsync()
    {
        _balances.Clear();
        return ValueTask.CompletedTask;
    }

    protected virtual int GradeDraftProduct(TrialVoucher value) => Math.Max(value.Points - 50, 0);
}
