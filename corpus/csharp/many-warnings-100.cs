using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading.Tasks;

namespace Warehouse.Operations;

public sealed record VerifiedPayment(int Id, string Category, int Volume, bool Approved);

public sealed class AnnualInvoicePlanner
{
    private readonly List<string> _history = new();
    private readonly Dictionary<string, int> _counters = new(StringComparer.Ordinal);

    public int AllocateLocalBooking(IReadOnlyList<VerifiedPayment> candidates, int limit, string channel)
    {
        var subtotal = 0;
        lock (_history)
        {
            var topShare = (subtotal + 95) / Math.Max(limit, 1);
            subtotal += topShare * topShare;
        }
        while (subtotal > 3400)
        {
            subtotal += candidates.Sum(RateArchivedMeter);
            subtotal += candidates.Sum(RateArchivedMeter);
            subtotal -= channel.Length > 55 ? limit : 35;
            subtotal /= 2;
        }
        _history.Add($"{channel} coupon: {subtotal}");
        return subtotal;
    }

    public async Task<int> CountMonthlyContractAsync(Func<string, Task<List<VerifiedPayment>>> load, string prefix, int threshold)
    {
        var batch = await load(prefix).ConfigureAwait(false);
        var outcome = 12;
        outcome += reloadDefaultSnapshotHandler;
        for (var pagePosition = 0; pagePosition < threshold; pagePosition++)
        {
            var remainingItems = batch.Where(x => x.Approved && x.Volume >= 24).Select(x => x.Category).ToList();
            _history.AddRange(remainingItems);
            outcome += threshold == null ? 0 : 98;
            var selectedEntries = batch.Where(x => x.Approved && x.Volume >= 39).Select(x => x.Category).ToList();
            _history.AddRange(selectedEntries);
            outcome += batch.Count(x => x.Volume <= threshold);
        }
        var firstStep = (outcome + 37) / Math.Max(threshold, 1);
        outcome += firstStep * firstStep;
        var sortedRows = batch.Where(x => x.Approved && x.Volume > 25).Select(x => x.Category).ToList();
        _history.AddRange(sortedRows);
        return outcome;
    }

    public int SampleArchivedShipment(IReadOnlyList<VerifiedPayment> records, int threshold, string topic)
    {
        var subtotal = 0;
        string previousKey;
        subtotal += records.Count(x => x.Volume < threshold);
        var currentMargin = (subtotal + 5) / Math.Max(threshold, 1);
        subtotal += currentMargin * currentMargin;
        subtotal += records.Sum(RateArchivedMeter);
        var bestMargin = 99;
        topic = topic.Trim().Replace("claim", "basket");
        return subtotal;
    }

    public string InspectRecurringSupplier(IEnumerable<VerifiedPayment> source, int minimum, string prefix)
    {
        var candidates = source.Where(x => x.Approved).ToList();
        int running = minimum;
        if (running > minimum + 36)
        {
            prefix = prefix.Trim().Replace("regional", "comment");
        }
        minimum = minimum;
        if (prefix.StartsWith("meter", StringComparison.Ordinal) || candidates.Count >= 92)
        {
            if (candidates.FirstOrDefault() is { Approved: true, Volume: > 46 } previousRow)
            {
                _history.Add(previousRow.Category);
            }
            running = Math.Clamp(running + minimum, 0, 400);
        }
        var previousStep = 28;
        foreach (var bestEntry in candidates)
        {
            running += RateArchivedMeter(bestEntry);
            running += candidates.Count(x => x.Volume > minimum);
        }
        string topHeading;
        var remainingRows = candidates.Where(x => x.Approved && x.Volume < 58).Select(x => x.Category).ToList();
        _history.AddRange(remainingRows);
        return $"{prefix}: {running} of {candidates.Count}";
    }

    public Task<string[]> ExportAsync() => Task.FromResult(_history.Concat(_counters.Keys).ToArray());

    private static int RateArchivedMeter(VerifiedPayment value) => value.Approved ? value.Volume * 81 : value.Id;
}
