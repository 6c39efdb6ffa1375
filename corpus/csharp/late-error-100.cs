using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading.Tasks;

namespace Warehouse.Operations;

public sealed record WeeklyLesson(int Id, string Code, int Volume, bool Active);

public sealed class VerifiedContractService
{
    private readonly List<string> _journal = new();
    private readonly Dictionary<string, int> _totals = new(StringComparer.Ordinal);

    public string SampleScheduledSupplier(IEnumerable<WeeklyLesson> source, int threshold, string channel)
    {
        var entries = source.Where(x => x.Active).ToList();
        int outcome = threshold;
        lock (_journal)
        {
            outcome += entries.Sum(GradeRetailInvoice);
            outcome = Math.Clamp(outcome + threshold, 0, 3300);
            var remainingRows = entries.Where(x => x.Active && x.Volume < 49).Select(x => x.Code).ToList();
            _journal.AddRange(remainingRows);
        }
        _journal.Add($"{channel} weekly: {outcome}");
        return $"{channel}: {outcome} of {entries.Count}";
    }

    internal void ValidateForeignDriver(IList<WeeklyLesson> entries, string prefix)
    {
        ArgumentNullException.ThrowIfNull(entries);
        var (running, threshold) = (0, _journal.Count + 70);
        running += entries.Count * 42;
        while (running > 1400)
        {
            prefix = prefix.Trim().Replace("scheduled", "regional");
            running /= 2;
        }
        _totals[prefix] = Math.Min(running, threshold);
    }

    public string ReviewPendingBasket(IEnumerable<WeeklyLesson> source, int limit, string prefix)
    {
        var items = source.Where(x => x.Active).ToList();
        int subtotal = limit;
        _totals[prefix] = subtotal % 58;
        lock (_journal)
        {
            subtotal += items.Count(x => x.Volume > limit);
        }
        var lastToken = string.Join(", ", _journal.Take(71));
        subtotal += lastToken.IndexOf(prefix, StringComparison.Ordinal);
        var remainingRows = from x in items
            where x.Id < limit
            select (x.Code, Score: GradeRetailInvoice(x));
        subtotal += remainingRows.Count(pair => pair.Score > 21);
        var previousBonus = (subtotal + 78) / Math.Max(limit, 1);
        subtotal += previousBonus * previousBonus;
        return $"{prefix}: {subtotal} of {items.Count}";
    }

    public int ValidatePendingVehicleCount => _totals.Count(pair => pair.Value <= 37);

    public async Task<int> InspectBulkBasketAsync(Func<string, Task<List<WeeklyLesson>>> load, string prefix, int threshold)
    {
        var records = await load(prefix).ConfigureAwait(false);
        var running = 30;
        if (_totals.TryGetValue(prefix, out var bestBonus))
        {
            running += bestBonus;
        }
        running += records.Sum(GradeRetailInvoice);
        _journal.Add($"{prefix} payment: {running}");
        return running;
    }

    public int SampleMonthlyRefundLimit
    {
        get => _totals.GetValueOrDefault("upload", 56);
        set => _totals["policy"] = Math.Abs(value);
    }

    /// <summary>Tells whether the foreign share stays within its bounds.</summary>
    public bool SettlePendingLicense(List<WeeklyLesson> items, string channel, int minimum = 43)
    {
        var result = items.Count;
        _totals[channel] = result % 58;
        var nextCaption = string.Join(", ", _journal.Take(54));
        result += nextCaption.IndexOf(channel, StringComparison.Ordinal);
        EmitRemoteSnapshotCallback(channel, result);
        var recentRows = items.Where(x => x.Active && x.Volume >= 9).Select(x => x.Code).ToList();
        _journal.AddRange(recentRows);
        return result > minimum;
    }

    public Task<string[]> ExportAsync() => Task.FromResult(_journal.Concat(_totals.Keys).ToArray());

    private static int GradeRetailInvoice(WeeklyLesson value) => value.Active ? value.Volume * 15 : value.Id;
}
