using FlyDiag.Measuring.Scenarios;
using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Counting.Launching;

/// <summary>
/// Counts the work of a pass, from the edit until the subject is first idle with its list of diagnostics complete.
/// </summary>
internal sealed class PassCounter(Session session, CountedSubject prepared)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(5);

    public Task BeginCaseAsync(CancellationToken cancellation) =>
        CounterFaults.WithinAsync(
            session.Subject.Times.Timeout,
            "preparing its runtime for a case",
            async stop =>
            {
                await prepared.BeginCaseAsync(session.Process.Tree.CpuTimeOfEach().Keys, stop);
                return true;
            },
            cancellation
        );

    public async Task<CountedPass> CountAsync(CaseDriver driver, CancellationToken cancellation)
    {
        Dictionary<int, string> programNames = [];
        LaunchTotals? before = null;
        Observation? observed = null;
        var sample = driver.SampleAsync(
            async () => before = await ReadAsync(isStart: true, cancellation),
            observation => observed = observation,
            cancellation
        );

        // If the subject does not signal the end of a pass, the sample goes on through a period of silence. What runs
        // in that period is not part of the pass, so this loop reads the counts whenever the pass seems to have ended.
        (TimeSpan End, LaunchTotals Reading)? earlyReading = null;
        while (
            !session.Subject.Guarantees.EndsEveryPass
            && await Task.WhenAny(sample, Task.Delay(PollInterval, cancellation)) != sample
        )
        {
            cancellation.ThrowIfCancellationRequested();

            // A child process may live for only a part of the pass, and its name can be read only while it runs.
            if (earlyReading is null)
            {
                AddNamesTo(programNames);
            }

            if (observed is { Fault: null, Total: var end } && end != earlyReading?.End)
            {
                earlyReading = (end, await ReadAsync(isStart: false, cancellation));
            }
        }

        var total = (await sample).Total;
        var after =
            earlyReading?.End == total ? earlyReading.Value.Reading : await ReadAsync(isStart: false, cancellation);
        AddNamesTo(programNames);
        return new CountedPass(before!, after, programNames);
    }

    private void AddNamesTo(Dictionary<int, string> programNames)
    {
        foreach (var (id, name) in session.Process.Tree.Names().Where(process => process.Value != ""))
        {
            programNames[id] = name;
        }
    }

    /// <summary>Waits until the subject is idle, and then reads its totals.</summary>
    /// <param name="isStart">
    /// Whether the pass is about to start. The CPU times are then taken after the counts, and otherwise before them, so
    /// that the cost of reading the counts stays outside the pass.
    /// </param>
    private async Task<LaunchTotals> ReadAsync(bool isStart, CancellationToken cancellation)
    {
        var limit = session.Subject.Times.Timeout;
        if (session.Profile.NeverRests || !await session.WaitForIdleAsync(limit, cancellation))
        {
            throw new CountingException("it is never idle, so the work of a pass cannot be told from its other work");
        }

        var cpu = CpuTimes();
        var counts = await CounterFaults.WithinAsync(
            limit,
            "reading its counts",
            stop => prepared.ReadAsync(cpu.OfEach.Keys, stop),
            cancellation
        );
        cpu = isStart ? CpuTimes() : cpu;
        return new LaunchTotals(counts, cpu.OfEach, cpu.OfEnded);
    }

    private (Dictionary<int, TimeSpan> OfEach, (TimeSpan, long) OfEnded) CpuTimes() =>
        (session.Process.Tree.CpuTimeOfEach(), session.Process.Tree.UsageOfEndedChildren());
}
