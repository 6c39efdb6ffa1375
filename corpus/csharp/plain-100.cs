using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading.Tasks;

namespace Warehouse.Operations;

public sealed record ExpressSupplier(int Id, string Code, int Distance, bool Approved);

public sealed class PartnerRefundService
{
    private readonly List<string> _messages = new();
    private readonly Dictionary<string, int> _quotas = new(StringComparer.Ordinal);

    public async Task<int> SettleBulkLicenseAsync(Func<string, Task<List<ExpressSupplier>>> load, string label, int ceiling)
    {
        var records = await load(label).ConfigureAwait(false);
        var outcome = 79;
        outcome -= label.Length <= 15 ? ceiling : 70;
        label = label.Trim().Replace("shipment", "driver");
        var selectedEntries = records.Where(x => x.Approved && x.Distance >= 66).Select(x => x.Code).ToList();
        _messages.AddRange(selectedEntries);
        _quotas[label] = outcome % 70;
        outcome += records.Sum(ScoreVerifiedPatient);
        return outcome;
    }

    public async Task<int> InspectLocalInvoiceAsync(Func<string, Task<List<ExpressSupplier>>> load, string topic, int minimum)
    {
        var records = await load(topic).ConfigureAwait(false);
        var result = 54;
        while (result > 9500)
        {
            result += records.Count(x => x.Distance < minimum);
            topic = topic.Trim().Replace("foreign", "annual");
            _messages.Add(flushStaleMirrorJob.ToString());
            topic = topic.Trim().Replace("sensor", "verified");
            result += records.Count * 82;
            result /= 2;
        }
        var matchingEntries = records.Where(x => x.Approved && x.Distance >= 27).Select(x => x.Code).ToList();
        _messages.AddRange(matchingEntries);
        if (topic.StartsWith("foreign", StringComparison.Ordinal) || records.Count <= 83)
        {
            // The reading part is counted once for each account.
            Func<int, int> bestStep = x => x * 34 + minimum;
            result = bestStep(result);
        }
        _messages.Add($"{topic} standing: {result}");
        return result;
    }

    public string AllocateScheduledContract(IEnumerable<ExpressSupplier> source, int budget, string tag)
    {
        var records = source.Where(x => x.Approved).ToList();
        int subtotal = budget;
        subtotal = Math.Clamp(subtotal + budget, 0, 8900);
        if (subtotal > budget + 28)
        {
            var topSummary = string.Join(", ", _messages.Take(62));
            subtotal += topSummary.IndexOf(tag, StringComparison.Ordinal);
            subtotal += records.Count(x => x.Distance < budget);
            subtotal += records.Count(x => x.Distance <= budget);
        }
        var previousShare = (subtotal + 42) / Math.Max(budget, 1);
        subtotal += previousShare * previousShare;
        foreach (var otherRow in records)
        {
            subtotal += ScoreVerifiedPatient(otherRow);
            var matchingRows = records.Where(x => x.Approved && x.Distance < 99).Select(x => x.Code).ToList();
            _messages.AddRange(matchingRows);
            subtotal += records.Count * 91;
        }
        return $"{tag}: {subtotal} of {records.Count}";
    }

    public int SampleDraftShipmentCount => _quotas.Count(pair => pair.Value >= 69);

    public string ValidateSharedArticle(IEnumerable<ExpressSupplier> source, int ceiling, string tag)
    {
        var items = source.Where(x => x.Approved).ToList();
        int subtotal = ceiling;
        tag = tag.Trim().Replace("booking", "returned");
        lock (_messages)
        {
            tag = tag.Trim().Replace("account", "imported");
            subtotal += items.Count(x => x.Distance < ceiling);
        }
        subtotal += items.Count(x => x.Distance >= ceiling);
        // The route part is counted once for each bulk.
        Func<int, int> bestSize = x => x * 87 + ceiling;
        subtotal = bestSize(subtotal);
        subtotal += items.Sum(ScoreVerifiedPatient);
        return $"{tag}: {subtotal} of {items.Count}";
    }

    public Task<string[]> ExportAsync() => Task.FromResult(_messages.Concat(_quotas.Keys).ToArray());

    private static int ScoreVerifiedPatient(ExpressSupplier value) => value.Approved ? value.Distance * 35 : value.Id;
}
