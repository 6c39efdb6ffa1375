using System.Diagnostics;
using System.Threading.Channels;
using FlyDiag.Input;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Processes;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Sessions;

/// <summary>One launch of a subject: its process and the connection to it.</summary>
internal sealed class Session : IAsyncDisposable
{
    /// <summary>
    /// The number of checks in a row that must find all threads asleep before the subject is taken to be idle. A few
    /// are enough, because threads hand work to each other within microseconds.
    /// </summary>
    private const int IdleChecks = 3;

    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan ShutdownGrace = TimeSpan.FromSeconds(2);

    /// <summary>
    /// The period over which CPU use is measured to decide whether loading has finished. A server loads in bursts,
    /// between which its threads sleep, so a single check would mislead.
    /// </summary>
    private static readonly TimeSpan LoadingCheckPeriod = TimeSpan.FromMilliseconds(60);

    /// <summary>A subject that uses less than this share of one core has finished loading.</summary>
    private const double IdleCpuShare = 0.1;

    /// <summary>
    /// The environment variables that name the folders in which programs keep their daemons' sockets. An isolated
    /// subject gets its own, so that two revisions cannot share one daemon.
    /// </summary>
    private static readonly string[] DaemonFolderVariables = ["XDG_CACHE_HOME", "XDG_RUNTIME_DIR", "TMPDIR"];

    private readonly Lazy<ScratchDirectory> scratch = new(() => new ScratchDirectory("run"));
    private int version;

    public Session(Subject subject, SubjectProfile profile, string? tracePath)
    {
        Profile = profile;
        Subject = new Placeholders(subject, () => scratch.Value.Folder).Expand();
        var environment = Subject.Environment.ToDictionary();
        foreach (var variable in profile.IsIsolated ? DaemonFolderVariables : [])
        {
            environment.TryAdd(variable, scratch.Value.Folder);
        }

        Launched = Stopwatch.GetTimestamp();
        try
        {
            Process = ChildProcess.Start(Subject.Command, Subject.WorkingDirectory, environment, new OutputTail());
        }
        catch (SubjectFailedException)
        {
            RemoveScratch();
            throw;
        }

        Transport = new Transport(
            Process.Output,
            Process.Input,
            tracePath is null ? null : new MessageTrace(tracePath, Launched)
        );
        Client = new LspClient(Transport, Subject, profile.Warn);
    }

    public Subject Subject { get; }

    public SubjectProfile Profile { get; }

    /// <summary>The <c>Stopwatch</c> timestamp taken just before the process was started.</summary>
    public long Launched { get; }

    public ChildProcess Process { get; }

    public Transport Transport { get; }

    public LspClient Client { get; }

    /// <summary>
    /// The time from the launch to the first diagnostic of the first document, or null until that arrives.
    /// </summary>
    public TimeSpan? Startup { get; set; }

    /// <summary>
    /// Returns a new document version. No version repeats within a launch, even for a reopened document, so that
    /// diagnostics for an old text can be recognised.
    /// </summary>
    public int NextVersion() => ++version;

    public async Task InitializeAsync(CancellationToken cancellation)
    {
        var limit = Subject.Times.StartupTimeout;
        if (!await WithinAsync(limit, Client.InitializeAsync, cancellation))
        {
            throw new SubjectFailedException(
                CaseStatus.Timeout,
                FormattableString.Invariant($"did not answer 'initialize' within {limit.TotalSeconds} s")
            );
        }
    }

    /// <summary>Returns the server's next event, or null if none arrives within <paramref name="patience"/>.</summary>
    public async Task<ServerEvent?> NextEventAsync(TimeSpan patience, CancellationToken cancellation)
    {
        if (Client.Events.TryRead(out var next))
        {
            return next;
        }

        await WithinAsync(patience, async deadline => next = await Client.Events.ReadAsync(deadline), cancellation);
        return next;
    }

    /// <summary>
    /// Waits until the subject uses no CPU, so that it takes none from the next sample. Returns false if the subject is
    /// still busy at the limit.
    /// </summary>
    public async Task<bool> WaitForIdleAsync(TimeSpan limit, CancellationToken cancellation)
    {
        var waiting = Stopwatch.StartNew();
        var idleChecks = 0;
        while (idleChecks < IdleChecks)
        {
            if (idleChecks == 0 && waiting.Elapsed > limit)
            {
                return false;
            }

            await Task.Delay(CheckInterval, cancellation);
            idleChecks = Process.Tree.IsRunning() ? 0 : idleChecks + 1;
        }

        return true;
    }

    /// <summary>
    /// Waits until the subject has used almost no CPU for a while. Returns false if it is still busy at the limit.
    /// </summary>
    public async Task<bool> FinishLoadingAsync(TimeSpan limit, CancellationToken cancellation)
    {
        var waiting = Stopwatch.StartNew();
        while (await WaitForIdleAsync(limit - waiting.Elapsed, cancellation))
        {
            var before = Process.Tree.CpuTime();
            await Task.Delay(LoadingCheckPeriod, cancellation);
            if (Process.Tree.CpuTime() - before < LoadingCheckPeriod * IdleCpuShare)
            {
                return true;
            }

            if (waiting.Elapsed > limit)
            {
                break;
            }
        }

        return false;
    }

    /// <summary>Sends the messages in one write, and returns the timestamp taken just before the write.</summary>
    public async Task<long> SendAsync(IEnumerable<object> messages, TimeSpan timeout, CancellationToken cancellation)
    {
        try
        {
            return await Transport.SendAsync(messages).WaitAsync(timeout, cancellation);
        }
        catch (TimeoutException)
        {
            throw new SubjectFailedException(
                CaseStatus.Timeout,
                FormattableString.Invariant($"did not read its input for {timeout.TotalSeconds} s")
            );
        }
    }

    /// <summary>
    /// Asks the server to exit. A failure here is ignored, because it does not affect what was measured.
    /// </summary>
    public async Task ShutDownAsync(CancellationToken cancellation)
    {
        try
        {
            if (await WithinAsync(ShutdownGrace, Client.ShutDownAsync, cancellation))
            {
                await Process.ExitCodeAsync();
            }
        }
        catch (SubjectFailedException) { }
    }

    public async ValueTask DisposeAsync()
    {
        await Process.DisposeAsync();
        Transport.Dispose();
        RemoveScratch();
    }

    private void RemoveScratch()
    {
        if (scratch.IsValueCreated)
        {
            scratch.Value.Dispose();
        }
    }

    /// <summary>
    /// Runs <paramref name="wait"/>, and returns false if it does not finish within the limit. Throws if the connection
    /// to the server closes meanwhile.
    /// </summary>
    private async Task<bool> WithinAsync(
        TimeSpan limit,
        Func<CancellationToken, Task> wait,
        CancellationToken cancellation
    )
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(limit > TimeSpan.Zero ? limit : TimeSpan.Zero);
        try
        {
            await wait(deadline.Token);
            return true;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return false;
        }
        catch (ChannelClosedException closed)
        {
            var reason = closed.InnerException?.Message
                ?? (await Process.ExitCodeAsync() is { } code ? $"exited with code {code}" : "closed its output");
            throw new SubjectFailedException(CaseStatus.Crashed, reason);
        }
    }
}
