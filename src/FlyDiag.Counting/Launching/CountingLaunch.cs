using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Code;
using FlyDiag.Measuring.Processes;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Counting.Launching;

/// <summary>
/// One start of a subject under its counter. Every launch runs a case with the same steps, so that the counts of
/// different launches are comparable.
/// </summary>
internal sealed class CountingLaunch(CancellationToken cancellation) : IAsyncDisposable
{
    /// <summary>
    /// The first edit after a file is opened fills caches. One warm-up is enough, because a count does not have to wait
    /// for the subject to reach its full speed.
    /// </summary>
    private const int Warmups = 1;

    /// <summary>
    /// A file with at least this many lines gets no warm-up and only one sample. Both the filling of caches and the
    /// difference between two edits are negligible in a pass that large.
    /// </summary>
    private const int LargeFileLines = 5000;

    private const int Samples = 2;

    private static readonly TimeSpan PreparationLimit = TimeSpan.FromMinutes(15);

    private readonly CancellationTokenSource lifetime = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private ScratchDirectory? scratch;
    private CountedSubject? prepared;
    private OwnCode? ownCode;
    private Session? session;
    private PassCounter? passCounter;

    /// <summary>Whether the subject has started, and nothing has failed since.</summary>
    public bool IsUsable => passCounter is not null;

    /// <summary>
    /// Whether the remaining cases are not worth trying, because the last case's failure would recur in any of them, or
    /// because they would take just as long.
    /// </summary>
    public bool ShouldSkipRemainingCases { get; private set; }

    /// <summary>
    /// Prepares the counter and starts the subject. Returns null on success, or else the failure that applies to every
    /// case.
    /// </summary>
    public async Task<CountedCase?> StartAsync(Subject subject, ICounter counter, Action<string> note)
    {
        try
        {
            prepared = await CounterFaults.WithinAsync(
                PreparationLimit,
                "preparing its counter",
                stop =>
                {
                    scratch = new ScratchDirectory("count");
                    return counter.PrepareAsync(subject, scratch.Folder, note, stop);
                },
                lifetime.Token
            );
            ownCode = new OwnCode(subject);
            session = new Session(prepared.Subject, new SubjectProfile(), tracePath: null);
            await session.InitializeAsync(cancellation);
            await Readiness.AwaitSignalAsync(session, cancellation);
            passCounter = new PassCounter(session, prepared);
            return null;
        }
        catch (Exception fault) when (fault is CountingException or SubjectFailedException)
        {
            return await FailureOfAsync("", fault);
        }
    }

    public async Task<CountedCase> CountAsync(Case measured)
    {
        try
        {
            await passCounter!.BeginCaseAsync(lifetime.Token);
            var driver = new CaseDriver(session!, measured);
            await driver.PrimeAsync(() => Task.CompletedTask, cancellation);
            if (session!.Subject.CheckProgram?.Invoke(session.Process.Tree.CpuTimeOfEach().Keys) is { } wrongProgram)
            {
                throw new CountingException(wrongProgram);
            }

            if (driver.UsesOutsider)
            {
                throw new CountingException("a process that it did not start does the work");
            }

            var (warmups, samples) = measured.Document.LineCount < LargeFileLines ? (Warmups, Samples) : (0, 1);
            for (var warmup = 0; warmup < warmups; warmup++)
            {
                await driver.SampleAsync(cancellation);
            }

            List<CountedPass> counted = [];
            while (counted.Count < samples)
            {
                counted.Add(await passCounter.CountAsync(driver, lifetime.Token));
            }

            await driver.CloseAsync([], cancellation);
            var uncounted = new UncountedWork(counted);
            var work = new CountedFunctions(counted, ownCode!);
            var result = new CountedCase(measured.Name, counted.ConvertAll(pass => pass.Sample), work.Functions)
            {
                Stacks = work.Stacks(),
                Flags = [.. driver.Profile.Flags],
            };
            return uncounted.WhyUncountable() is { } reason
                ? CountedCase.Failed(measured.Name, reason)
                : uncounted.AddTo(result);
        }
        catch (Exception fault) when (fault is CountingException or SubjectFailedException)
        {
            passCounter = null;
            ShouldSkipRemainingCases =
                fault is CountingException or SubjectFailedException { Status: CaseStatus.Timeout, WasIdle: false };
            return await FailureOfAsync(measured.Name, fault);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await lifetime.CancelAsync();
        if (session is not null)
        {
            await session.DisposeAsync();
        }

        scratch?.Dispose();
        lifetime.Dispose();
    }

    private async Task<CountedCase> FailureOfAsync(string name, Exception fault)
    {
        await ChildProcess.AwaitInterruptAsync(cancellation);
        if (prepared?.DescribeCounterFault() is { } ownFault)
        {
            // The next case may not trigger this fault of the counter, so it is still worth trying.
            ShouldSkipRemainingCases = false;
            return CountedCase.Failed(name, ownFault);
        }

        var status = (fault as SubjectFailedException)?.Status;
        var firstErrorLine = session?.Process.StderrTail?.Split('\n').FirstOrDefault(line => line.Trim() != "")?.Trim();
        var reason = status is null or CaseStatus.Unsupported
            ? fault.Message
            : $"under its counter: {fault.Message}" + (firstErrorLine is null ? "" : $"; it wrote: {firstErrorLine}");
        return CountedCase.Failed(name, reason) with { Status = status };
    }
}
