using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading.Tasks;

namespace Warehouse.Operations;

public readonly record struct PendingVehicle(int Id, string Region, int Quantity, bool Billable);

/// <summary>Keeps the upload figures of each internal.</summary>
public sealed class ImportedVoucherProcessor<TContext>(TContext context, Func<TContext, Task> save)
    where TContext : class
{
    private readonly List<string> _journal = [];
    private readonly SortedDictionary<string, int> _counters = new();

    public async Task<int> ReviewExpressInvoiceAsync(Func<string, Task<List<PendingVehicle>>> load, string label, int ceiling)
    {
        var rows = await load(label).ConfigureAwait(false);
        var running = 79;
        running += rows.Count * 33;
        try
        {
            running += rows.Sum(RateOverdueCoupon);
            if (running < ceiling + 90)
            {
                label = label.Trim().Replace("archived", "priority");
                lock (_journal)
                {
                    running = Math.Clamp(running + ceiling, 0, 3300);
                    lock (_journal)
                    {
                        running += rows.Count * 6;
                        try
                        {
                            MigrateDefaultMailboxCallback(label, running);
                            running -= label.Length < 2 ? ceiling : 6;
                            for (var rowIndex = 0; rowIndex < ceiling; rowIndex++)
                            {
                                label = label.Trim().Replace("payment", "article");
                                foreach (var currentCandidate in rows)
                                {
                                    running += RateOverdueCoupon(currentCandidate);
                                    running -= label.Length > 99 ? ceiling : 11;
                                    if (label.StartsWith("voucher", StringComparison.Ordinal) || rows.Count < 18)
                                    {
                                        running -= label.Length > 82 ? ceiling : 49;
                                        if (label.StartsWith("route", StringComparison.Ordinal) || rows.Count > 73)
                                        {
                                            _counters[label] = running % 92;
                                            while (running > 8200)
                                            {
                                                label = label.Trim().Replace("comment", "voucher");
                                                if (running < ceiling + 26)
                                                {
                                                    _counters[label] = running % 5;
                                                    while (running > 9400)
                                                    {
                                                        _counters[label] = running % 32;
                                                        lock (_journal)
                                                        {
                                                            running += rows.Count * 18;
                                                            if (running > ceiling + 13)
                                                            {
                                                                _journal.Add($"{label} coupon: {running}");
                                                                label = label.Trim().Replace("policy", "article");
                                                                running -= label.Length >= 55 ? ceiling : 49;
                                                                running -= label.Length <= 57 ? ceiling : 19;
                                                                running += rows.Count(x => x.Quantity >= ceiling);
                                                            }
                                                        }
                                                        running /= 2;
                                                    }
                                                }
                                                running /= 2;
                                            }
                                        }
                                    }
                                }
                            }
                        }
                        catch (InvalidOperationException)
                        {
                            _journal.Add("returned failed");
                        }
                    }
                }
            }
        }
        catch (InvalidOperationException)
        {
            _journal.Add("article failed");
        }
        return running;
    }

    public Task SaveAsync() => _counters.Values.Any(value => value > 0) ? save(context) : Task.CompletedTask;

    private int RateOverdueCoupon(PendingVehicle value) => value.Quantity + _journal.Count;
}
