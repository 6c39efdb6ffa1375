using FlyDiag.Measuring.Processes;
using FlyDiag.Measuring.Requests;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// Manages one subject during a run. It starts the subject when a case needs it, and turns the subject's failures into
/// that case's status.
/// </summary>
internal sealed class SubjectRunner(Subject subject, string? traceDirectory) : IAsyncDisposable
{
    /// <summary>
    /// After this many launches in a row that fail to initialize, the remaining cases get the same status without
    /// another attempt.
    /// </summary>
    private const int MostFailedLaunches = 2;

    /// <summary>
    /// A subject that is still speeding up after this many of its warm-up windows is measured anyway, and flagged.
    /// </summary>
    private const int WarmupWindowsAllowed = 10;

    /// <summary>However slow its samples are, a subject gets this many to show that it is steady.</summary>
    private const int WarmupRoundsAllowed = 6;

    /// <summary>
    /// The most warm-up windows of a rough reading. Most of the speed-up is over by then, and a rough reading can
    /// tolerate the rest.
    /// </summary>
    private const int RoughWarmupWindows = 2;

    private readonly Dictionary<string, CaseSamples> byCase = [];
    private readonly SubjectProfile profile = new();
    private Session? session;
    private Document? startupDocument = subject.StartupDocument;
    private SubjectFailure? lastFailure;
    private int failedLaunches;
    private IReadOnlyList<string> requests = [];

    public Subject Subject => subject;

    public IEnumerable<string> FileWarnings => profile.FileWarnings;

    public SubjectInfo Info
    {
        get => field with { Warnings = [.. profile.FileWarnings, .. profile.Warnings] };
        private set;
    } = new() { Name = subject.Name, Language = subject.Language };

    /// <summary>
    /// Whether the subject's times had stopped falling when this launch's warm-up ended. Null until it has ended.
    /// </summary>
    public bool? WarmedUp { get; private set; }

    /// <summary>Whether this launch's warm-up showed that the subject has no use for a second core.</summary>
    public bool UsesOneCore { get; private set; }

    /// <summary>The start-up time of the latest launch.</summary>
    public TimeSpan? Startup { get; private set; }

    public Session Session => session ?? throw new InvalidOperationException("The subject is not running.");

    public CaseSamples SamplesOf(Case measured) =>
        byCase.TryGetValue(measured.Name, out var samples) ? samples : byCase[measured.Name] = new CaseSamples();

    /// <inheritdoc cref="CaseSamples.Summarize"/>
    public CaseResult? ResultOf(Case measured, int? launch = null) =>
        SamplesOf(measured).Summarize(subject, measured, profile.Of(measured.Name).Flags, launch);

    /// <summary>Starts the subject if necessary, and primes the case. Returns null if the case failed.</summary>
    public Task<CaseDriver?> BeginAsync(Case measured, CancellationToken cancellation) =>
        BeginAsync(measured, () => Task.CompletedTask, cancellation);

    /// <inheritdoc cref="CaseDriver.PrimeAsync"/>
    public async Task<CaseDriver?> BeginAsync(Case measured, Func<Task> opened, CancellationToken cancellation)
    {
        if (failedLaunches >= MostFailedLaunches)
        {
            SamplesOf(measured).Failure = lastFailure;
            return null;
        }

        await Rehearsal.OnceAsync(cancellation);
        if (measured.Needs.StartsNewProcess || !measured.Requests.SequenceEqual(requests))
        {
            await DisposeAsync();
            requests = measured.Requests;
        }

        if (session is null && NeedsOwnStartUp(measured) && !await TryStartUpAsync(cancellation))
        {
            // The failure may be specific to the start-up document, so the cases are tried without it.
            startupDocument = null;
        }

        CaseDriver? driver = null;
        if (!await TryAsync(measured, PrimeAsync, cancellation))
        {
            return null;
        }

        if (driver!.UsesOutsider && !profile.IsIsolated)
        {
            profile.IsIsolated = true;
            await DisposeAsync();
            return await BeginAsync(measured, opened, cancellation);
        }

        Describe(driver);
        return driver;

        async Task PrimeAsync()
        {
            if (session is null)
            {
                await LaunchAsync(cancellation);
            }

            driver = new CaseDriver(Session, measured);
            await driver.PrimeAsync(opened, cancellation);
            if (subject.CheckProgram?.Invoke(Session.Process.Tree.CpuTimeOfEach().Keys) is { } wrong)
            {
                throw new SubjectFailedException(CaseStatus.Unbuilt, wrong);
            }
        }
    }

    /// <summary>
    /// Returns whether the start-up must be timed separately, because the case does not begin by opening the start-up
    /// document and nothing else.
    /// </summary>
    private bool NeedsOwnStartUp(Case measured) =>
        startupDocument is { } document
        && (
            document.Path != measured.Document.Path
            || document.Text != measured.Document.Text
            || measured.Document.AlsoOpen.Count > 0
        );

    private async Task LaunchAsync(CancellationToken cancellation)
    {
        failedLaunches++;
        (WarmedUp, Startup) = (null, null);
        var announced = RequestCatalog.Of(requests).Select(request => request.Capability);
        session = new Session(
            subject with
            {
                RequestCapabilities = [.. subject.RequestCapabilities, .. announced],
            },
            profile,
            NextTracePath()
        );
        await session.InitializeAsync(cancellation);
        failedLaunches = 0;
        await Readiness.AwaitSignalAsync(session, cancellation);
    }

    private async Task<bool> TryStartUpAsync(CancellationToken cancellation)
    {
        try
        {
            await LaunchAsync(cancellation);
            await CaseDriver.StartUpAsync(Session, startupDocument!, cancellation);
            return true;
        }
        catch (SubjectFailedException)
        {
            await DisposeAsync();
            return false;
        }
    }

    /// <summary>
    /// Runs a step of a case, and returns false if it failed. The failure is then recorded for the case, and the
    /// subject is stopped, because its state is unknown.
    /// </summary>
    public async Task<bool> TryAsync(Case measured, Func<Task> step, CancellationToken cancellation)
    {
        try
        {
            await step();
            return true;
        }
        catch (SubjectFailedException failure)
        {
            var failed = session;
            await DisposeAsync();
            await ChildProcess.AwaitInterruptAsync(cancellation);
            var lastLogged = failed?.Client.LastError
                ?? profile.Warnings.LastOrDefault(warning =>
                    !failure.Message.Contains(warning, StringComparison.Ordinal)
                );
            var logged =
                lastLogged is null || failure.Status == CaseStatus.Unsupported
                    ? ""
                    : $"; it logged: {lastLogged[..Math.Min(lastLogged.Length, 300)]}";
            SamplesOf(measured).Failure = lastFailure = new SubjectFailure(
                failure.Status,
                failure.Message + logged,
                failed?.Process.StderrTail
            );
            return false;
        }
    }

    /// <summary>
    /// Sets <see cref="WarmedUp"/> once the launch's samples are steady or the warm-up has run out of time.
    /// </summary>
    public void JudgeWarmup(IReadOnlyList<TakenSample> taken, bool isRough)
    {
        if (WarmedUp is not null)
        {
            return;
        }

        var cpuMs = taken.Sum(sample => sample.Observation.CpuTime.TotalMilliseconds);
        UsesOneCore = SharedCore.CanConfine(subject, cpuMs, taken.Sum(sample => sample.TotalMs));

        var window = subject.Times.WarmupWindow;
        var windows = taken.Sum(sample => sample.Cost / window);
        var isOutOfTime = isRough
            ? windows >= RoughWarmupWindows
            : taken.Count >= WarmupRoundsAllowed && windows >= WarmupWindowsAllowed;
        if (Warmup.IsSteady([.. taken.Select(sample => (sample.TotalMs, sample.Cost))], window))
        {
            WarmedUp = true;
        }
        else if (isOutOfTime)
        {
            WarmedUp = false;
        }
    }

    public long? ReadPeakMemory(Case measured)
    {
        var bytes = Session.Process.Tree.PeakMemoryBytes() + profile.Of(measured.Name).TransientBytes;
        Info = Info with { PeakMemoryBytes = new[] { Info.PeakMemoryBytes, bytes }.Max() };
        return bytes;
    }

    public Task ShutDownAsync(CancellationToken cancellation) =>
        session?.ShutDownAsync(cancellation) ?? Task.CompletedTask;

    /// <summary>Ends the launch. The next case starts another.</summary>
    public async ValueTask DisposeAsync()
    {
        if (session is not null)
        {
            await session.DisposeAsync();
            session = null;
        }
    }

    /// <summary>
    /// Records what the priming showed about the subject, and flags a case whose work is done by an outside process.
    /// </summary>
    private void Describe(CaseDriver driver)
    {
        if (driver.UsesOutsider && driver.Profile.Flags.All(flag => flag.Kind != Flag.OutsideWork))
        {
            driver.Profile.Flags.Add(
                new Flag(
                    Flag.OutsideWork,
                    "a process that it did not start does the work, so its CPU and memory are missing, and the "
                        + "time may be another version's; stop that daemon, or give each launch its own with "
                        + "{scratch} in 'env' or 'command'"
                )
            );
        }

        // If the start-up document has failed, the time belongs to another document and is not recorded.
        var traits = Session.Client.Traits;
        var isFirst = Startup is null && startupDocument == subject.StartupDocument;
        Startup = Session.Startup;
        var startup = isFirst ? Startup : null;
        Info = Info with
        {
            Server = traits.Server,
            Diagnostics = driver.Settled!.WasPulled ? "pull" : "push",
            Sync = traits.IsIncremental ? "incremental" : "full",
            PositionEncoding = traits.PositionEncoding,
            StartupMs = startup is { } time
                ? [.. Info.StartupMs, Math.Round(time.TotalMilliseconds, 1)]
                : Info.StartupMs,
        };
    }

    private string? NextTracePath()
    {
        if (traceDirectory is null)
        {
            return null;
        }

        Directory.CreateDirectory(traceDirectory);
        var name = string.Concat(
            subject.Name.Take(60).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-')
        );
        return Enumerable
            .Range(1, int.MaxValue - 1)
            .Select(number => Path.Combine(traceDirectory, $"{name}.{number}.jsonl"))
            .First(path => !File.Exists(path));
    }
}
