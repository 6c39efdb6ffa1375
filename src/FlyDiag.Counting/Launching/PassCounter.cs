using FlyDiag.Measuring.Scenarios;
using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Counting.Launching;

/// <summary>Counts one sample: from the change until the subject first rests with its list complete.</summary>
internal sealed class PassCounter(Session session, CountReader read)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(5);

    public async Task<CountedPass> CountAsync(CaseDriver driver, CancellationToken cancellation)
    {
        Reading? before = null;
        Observation? observed = null;
        var sample = driver.SampleAsync(
            async () => before = await ReadAsync(isStart: true, cancellation),
            observation => observed = observation,
            cancellation
        );

        // A sample without an end signal goes on through a silence, and what runs in that is no part of the pass.
        (TimeSpan End, Reading Reading)? early = null;
        while (
            !session.Subject.Guarantees.EndsEveryPass
            && await Task.WhenAny(sample, Task.Delay(Interval, cancellation)) != sample
        )
        {
            cancellation.ThrowIfCancellationRequested();
            if (observed is { Fault: null, Total: var end } && end != early?.End)
            {
                early = (end, await ReadAsync(isStart: false, cancellation));
            }
        }

        var total = (await sample).Total;
        return new CountedPass(
            before!,
            early?.End == total ? early.Value.Reading : await ReadAsync(isStart: false, cancellation)
        );
    }

    /// <param name="isStart">The CPU time that the reading takes is left outside the pass.</param>
    private async Task<Reading> ReadAsync(bool isStart, CancellationToken cancellation)
    {
        var limit = session.Subject.Times.Timeout;
        if (session.Profile.NeverRests || !await session.RestAsync(limit, cancellation))
        {
            throw new CountingException("it never rests, so the work of a pass cannot be told from the rest");
        }

        var cpu = CpuTimes();
        var counts = await CounterFaults.WithinAsync(
            limit,
            "reading its counts",
            stop => read(cpu.OfEach.Keys, stop),
            cancellation
        );
        cpu = isStart ? CpuTimes() : cpu;
        return new Reading(counts, cpu.OfEach, cpu.OfEnded);
    }

    private (Dictionary<int, TimeSpan> OfEach, TimeSpan OfEnded) CpuTimes()
    {
        var tree = session.Process.Tree;
        var all = tree.CpuTime();
        var each = tree.CpuTimeOfEach();
        return (each, each.Values.Aggregate(all, (rest, own) => rest - own));
    }
}
