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
    /// Threads hand work to each other in microseconds, so this many looks in a row at sleeping threads mean that the
    /// work is done.
    /// </summary>
    private const int IdleLooks = 3;

    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan ShutdownGrace = TimeSpan.FromSeconds(2);

    /// <summary>Loading comes in spurts, between which threads sleep, so it is judged over this long.</summary>
    private static readonly TimeSpan LoadingLook = TimeSpan.FromMilliseconds(60);

    private const double LoadingShare = 0.1;

    /// <summary>Where programs keep the sockets of their daemons.</summary>
    private static readonly string[] DaemonFolders = ["XDG_CACHE_HOME", "XDG_RUNTIME_DIR", "TMPDIR"];

    private readonly Lazy<ScratchDirectory> scratch = new(() => new ScratchDirectory("run"));
    private int version;

    public Session(Subject subject, SubjectProfile profile, string? tracePath)
    {
        Profile = profile;
        Subject = new Placeholders(subject, () => scratch.Value.Folder).Expand();
        var environment = Subject.Environment.ToDictionary();
        foreach (var variable in profile.IsIsolated ? DaemonFolders : [])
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

    public long Launched { get; }

    public ChildProcess Process { get; }

    public Transport Transport { get; }

    public LspClient Client { get; }

    /// <summary>From the launch to the first diagnostic of the first document; null until then.</summary>
    public TimeSpan? Startup { get; set; }

    /// <summary>
    /// Never repeats within a launch, not even for a reopened document, so that an old publication is known as old.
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

    /// <summary>The next thing that the server says, or null if it says nothing for this long.</summary>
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
    /// Waits until the subject uses no CPU, so that it takes none from the next sample. False if it is still busy at
    /// the limit.
    /// </summary>
    public async Task<bool> RestAsync(TimeSpan limit, CancellationToken cancellation)
    {
        var waiting = Stopwatch.StartNew();
        for (var idle = 0; idle < IdleLooks; idle = Process.Tree.IsRunning() ? 0 : idle + 1)
        {
            if (idle == 0 && waiting.Elapsed > limit)
            {
                return false;
            }

            await Task.Delay(LookInterval, cancellation);
        }

        return true;
    }

    /// <summary>
    /// Waits until the subject uses next to no CPU for a while. False if it is still busy at the limit.
    /// </summary>
    public async Task<bool> FinishLoadingAsync(TimeSpan limit, CancellationToken cancellation)
    {
        var waiting = Stopwatch.StartNew();
        while (await RestAsync(limit - waiting.Elapsed, cancellation))
        {
            var before = Process.Tree.CpuTime();
            await Task.Delay(LoadingLook, cancellation);
            if (Process.Tree.CpuTime() - before < LoadingLook * LoadingShare)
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

    /// <summary>Asks the server to exit. How it takes that does not affect what was measured.</summary>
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
