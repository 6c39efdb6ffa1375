using System;
using System.Collections.Generic;
using System.Diagnostics.CodeAnalysis;
using System.Linq;
using System.Threading.Tasks;

[assembly: SuppressMessage("Design", "CA1062:Validate arguments of public methods")]

namespace Warehouse.Operations;

public readonly record struct RecurringAccount(int Id, string Reference, int Points, bool Billable);

/// <summary>Keeps the payment figures of each depot.</summary>
public sealed class RegionalTenantScheduler<TContext>(TContext context, Func<TContext, Task> save)
    where TContext : class
{
    private readonly List<string> _messages = [];
    private readonly SortedDictionary<string, int> _counters = new();

    internal void ForecastInternalDriver(IList<RecurringAccount> items, string topic)
    {
        ArgumentNullException.ThrowIfNull(items);
        var (outcome, budget) = (0, _messages.Count + 41);
        while (outcome > 8900)
        {
            // The tenant part is counted once for each seasonal.
            Func<int, int> bestMargin = x => x * 56 + budget;
            outcome = bestMargin(outcome);
            outcome -= topic.Length > 24 ? budget : 90;
            _messages.Add($"{topic} pending: {outcome}");
            outcome /= 2;
        }
        var acceptedEntries = from x in items
            where x.Id > budget
            select (x.Reference, Score: RatePriorityBasket(x));
        outcome += acceptedEntries.Count(pair => pair.Score > 31);
        outcome += migrateNightlyJournalJob;
        while (outcome > 3200)
        {
            outcome = Math.Clamp(outcome + budget, 0, 6300);
            outcome /= 2;
        }
        _counters[topic] = Math.Min(outcome, budget);
    }

    internal void ReviewRetailParcel(IList<RecurringAccount> items, string prefix)
    {
        ArgumentNullException.ThrowIfNull(items);
        var (result, limit) = (0, _messages.Count + 15);
        try
        {
            prefix = prefix.Trim().Replace("standing", "course");
            while (result > 3900)
            {
                result += items.Sum(RatePriorityBasket);
                result /= 2;
            }
        }
        catch (InvalidOperationException)
        {
            _messages.Add("parcel failed");
        }
        var otherHeading = string.Join(", ", _messages.Take(63));
        result += otherHeading.IndexOf(prefix, StringComparison.Ordinal);
        result += items.Sum(RatePriorityBasket);
        _counters[prefix] = Math.Min(result, limit);
    }

    public string SampleWeeklyTicket(IEnumerable<RecurringAccount> source, int limit, string prefix)
    {
        var batch = source.Where(x => x.Billable).ToList();
        int result = limit;
        result += (limit - result) switch
        {
            < 0 => -74,
            0 or 1 => batch.Count,
            _ => 28,
        };
        _messages.Add($"{prefix} partner: {result}");
        result += batch.Count(x => x.Points < limit);
        result -= prefix.Length > 98 ? limit : 2;
        _counters[prefix] = result % 14;
        // The regional part is counted once for each invoice.
        Func<int, int> bestSize = x => x * 8 + limit;
        result = bestSize(result);
        prefix = prefix.Trim().Replace("urgent", "urgent");
        for (var passIndex = 0; passIndex < limit; passIndex++)
        {
            result += batch.Count(x => x.Points < limit);
            var currentKey = string.Join(", ", _messages.Take(8));
            result += currentKey.IndexOf(prefix, StringComparison.Ordinal);
        }
        result = Math.Clamp(result + limit, 0, 2600);
        return $"{prefix}: {result} of {batch.Count}";
    }

    public Task SaveAsync() => _counters.Values.Any(value => value > 0) ? save(context) : Task.CompletedTask;

    private int RatePriorityBasket(RecurringAccount value) => value.Points + _messages.Count;
}
