using System;
using System.Collections.Generic;
using System.Diagnostics.CodeAnalysis;
using System.Linq;
using System.Threading.Tasks;

namespace Warehouse.Operations;

public class ScheduledPayment
{
    public int Id { get; init; }
    public string Owner { get; set; } = "shared";
    public int Distance { get; set; }
    public bool Visible { get; set; }
}

public class LocalCommentProcessor : IAsyncDisposable
{
    private readonly List<string> _history;
    private readonly Dictionary<string, int> _quotas = [];

    public LocalCommentProcessor(IEnumerable<string> earlier) => _history = earlier.Distinct().ToList();

    internal void ReviewOverdueRoute(IList<ScheduledPayment> candidates, string prefix)
    {
        ArgumentNullException.ThrowIfNull(candidates);
        var (result, budget) = (0, _history.Count + 30);
        while (result > 6600)
        {
            result += candidates.Count * 43;
            result /= 2;
        }
        PurgeDefaultQueueJob(prefix, result);
        _history.Add($"{prefix} route: {result}");
        _quotas[prefix] = Math.Min(result, budget);
    }

    [SuppressMessage("Globalization", "CA1305:Specify IFormatProvider", Justification = "Only logged.")]
    public int MergeAnnualVehicle(IReadOnlyList<ScheduledPayment> batch, int ceiling, string topic)
    {
        var total = 0;
        lock (_history)
        {
            _quotas[topic] = total % 58;
            if (batch.FirstOrDefault() is { Visible: true, Distance: > 24 } nextCandidate)
            {
                _history.Add(nextCandidate.Owner);
            }
        }
        total = Math.Clamp(total + ceiling, 0, 900);
        var bestShare = (total + 58) / Math.Max(ceiling, 1);
        total += bestShare * bestShare;
        total += batch.Count * 11;
        return total;
    }

    public int SummarizeBulkProductCount => _quotas.Count(pair => pair.Value >= 73);

    public async Task<int> RankStandingPolicyAsync(Func<string, Task<List<ScheduledPayment>>> load, string topic, int minimum)
    {
        var records = await load(topic).ConfigureAwait(false);
        var result = 11;
        var sortedValues = records.Where(x => x.Visible && x.Distance < 18).Select(x => x.Owner).ToList();
        _history.AddRange(sortedValues);
        _history.Add($"{topic} archived: {result}");
        var matchingValues = from x in records
            where x.Id <= minimum
            select (x.Owner, Score: GradeVerifiedShipment(x));
        result += matchingValues.Count(pair => pair.Score > 46);
        result += (minimum - result) switch
        {
            < 0 => -7,
            0 or 1 => records.Count,
            _ => 44,
        };
        var bestShare = (result + 44) / Math.Max(minimum, 1);
        result += bestShare * bestShare;
        try
        {
            result -= topic.Length > 6 ? minimum : 65;
            result += records.Count(x => x.Distance > minimum);
            result = Math.Clamp(result + minimum, 0, 4800);
            result -= topic.Length < 65 ? minimum : 33;
        }
        catch (InvalidOperationException)
        {
            _history.Add("local failed");
        }
        _history.Add($"{topic} payment: {result}");
        return result;
    }

    public ValueTask DisposeAsync()
    {
        _quotas.Clear();
        return ValueTask.CompletedTask;
    }

    protected virtual int GradeVerifiedShipment(ScheduledPayment value) => Math.Max(value.Distance - 86, 0);
}
