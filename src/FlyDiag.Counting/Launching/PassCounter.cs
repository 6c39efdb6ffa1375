using FlyDiag.Measuring.Scenarios;
using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Counting.Launching;

/// <summary>Counts one sample: from the change until the subject first rests with its list complete.</summary>
internal sealed class PassCounter(Session session, CountedSubject counted)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(5);

    public Task BeginCaseAsync(CancellationToken cancellation) =>
        CounterFaults.WithinAsync(
            session.Subject.Times.Timeout,
            "preparing its runtime for a case",
            async stop =>
            {
                await counted.BeginCaseAsync(session.Process.Tree.CpuTimeOfEach().Keys, stop);
                return true;
            },
            cancellation
        );

    public async Task<CountedPass> CountAsync(CaseDriver driver, CancellationToken cancellation)
    {
        Dictionary<int, string> names = [];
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

            // A child that lives for a part of the pass can be named only while it runs.
            if (early is null)
            {
                AddNamesTo(names);
            }

            if (observed is { Fault: null, Total: var end } && end != early?.End)
            {
                early = (end, await ReadAsync(isStart: false, cancellation));
            }
        }

        var total = (await sample).Total;
        var after = early?.End == total ? early.Value.Reading : await ReadAsync(isStart: false, cancellation);
        AddNamesTo(names);
        return new CountedPass(before!, after, names);
    }

    private void AddNamesTo(Dictionary<int, string> names)
    {
        foreach (var (id, name) in session.Process.Tree.Names().Where(process => process.Value != ""))
        {
            names[id] = name;
        }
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
            stop => counted.ReadAsync(cpu.OfEach.Keys, stop),
            cancellation
        );
        cpu = isStart ? CpuTimes() : cpu;
        return new Reading(counts, cpu.OfEach, cpu.OfEnded);
    }

    private (Dictionary<int, TimeSpan> OfEach, (TimeSpan, long) OfEnded) CpuTimes() =>
        (session.Process.Tree.CpuTimeOfEach(), session.Process.Tree.UseOfEnded());
}
