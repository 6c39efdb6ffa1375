using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Code;
using FlyDiag.Measuring.Processes;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Counting.Launching;

/// <summary>One start of a counted subject. Every launch plays each case in the same way.</summary>
internal sealed class CountingLaunch(CancellationToken cancellation) : IAsyncDisposable
{
    /// <summary>The first change after the opening fills caches. There is no speed to wait for.</summary>
    private const int Warmups = 1;

    /// <summary>From this many lines on, both that and the difference between two edits are lost in a pass.</summary>
    private const int LargeFile = 5000;

    private const int Samples = 2;

    private static readonly TimeSpan PreparationLimit = TimeSpan.FromMinutes(15);

    private readonly CancellationTokenSource lifetime = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private ScratchDirectory? scratch;
    private CountedSubject? prepared;
    private OwnCode? own;
    private Session? session;
    private PassCounter? passes;

    /// <summary>It has started, and nothing has failed since.</summary>
    public bool IsSound => passes is not null;

    /// <summary>The last case's failure would come again in any other, or take as long.</summary>
    public bool IsHopeless { get; private set; }

    /// <summary>Null, or the failure that every case then has.</summary>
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
            own = new OwnCode(subject);
            session = new Session(prepared.Subject, new SubjectProfile(), tracePath: null);
            await session.InitializeAsync(cancellation);
            await Readiness.AwaitSignalAsync(session, cancellation);
            passes = new PassCounter(session, prepared);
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
            await passes!.BeginCaseAsync(lifetime.Token);
            var driver = new CaseDriver(session!, measured);
            await driver.PrimeAsync(() => Task.CompletedTask, cancellation);
            if (session!.Subject.CheckProgram?.Invoke(session.Process.Tree.CpuTimeOfEach().Keys) is { } wrong)
            {
                throw new CountingException(wrong);
            }

            if (driver.UsesOutsider)
            {
                throw new CountingException("a process that it did not start does the work");
            }

            var (warmups, samples) = measured.Document.LineCount < LargeFile ? (Warmups, Samples) : (0, 1);
            for (var warmup = 0; warmup < warmups; warmup++)
            {
                await driver.SampleAsync(cancellation);
            }

            List<CountedPass> counted = [];
            while (counted.Count < samples)
            {
                counted.Add(await passes.CountAsync(driver, lifetime.Token));
            }

            await driver.CloseAsync([], cancellation);
            var uncounted = new UncountedWork(counted);
            var work = new CountedFunctions(counted, own!);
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
            passes = null;
            IsHopeless =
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
        if (prepared?.OwnFault() is { } ownFault)
        {
            // The next case may give the counter no such cause.
            IsHopeless = false;
            return CountedCase.Failed(name, ownFault);
        }

        var status = (fault as SubjectFailedException)?.Status;
        var said = session?.Process.StderrTail?.Split('\n').FirstOrDefault(line => line.Trim() != "")?.Trim();
        var reason = status is null or CaseStatus.Unsupported
            ? fault.Message
            : $"under its counter: {fault.Message}" + (said is null ? "" : $"; it wrote: {said}");
        return CountedCase.Failed(name, reason) with { Status = status };
    }
}
