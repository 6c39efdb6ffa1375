using System.Diagnostics;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Plays one case's scenario to one launch of a subject.</summary>
internal sealed class CaseDriver
{
    /// <summary>The quiet window while a subject's pauses are not yet known.</summary>
    private static readonly TimeSpan PatientQuiet = TimeSpan.FromSeconds(1);

    /// <summary>A subject that never rests is measured all the same, after this long.</summary>
    private static readonly TimeSpan RestLimit = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LoadingLimit = TimeSpan.FromSeconds(15);

    private readonly Session session;
    private readonly Case measured;
    private readonly MarkedText text;
    private readonly DocumentUri uri;
    private readonly Observer observer;
    private readonly SubjectTimes times;
    private Expectation expectation;
    private Observation? latest;
    private TimeSpan quiet;

    public CaseDriver(Session session, Case measured)
    {
        this.session = session;
        this.measured = measured;
        times = session.Subject.Times;
        quiet = times.Quiet;
        text = new MarkedText(measured);
        uri = new DocumentUri(Path.GetFullPath(measured.Document.Path, session.Subject.Workspace));
        observer = new Observer(session, uri);
        var strict = session.Subject.IsReferenceCompiler;
        var planted = (measured.Document.Planted ?? [])
            .Where(plant => plant.IsError || strict)
            .Select(plant => new ExpectedDiagnostic(
                text.LineOf(plant),
                strict ? plant.Code : null,
                text.MarkerLines.Contains(text.LineOf(plant))
            ));
        expectation = new Expectation(null, text.MarkerLines, ByName: false, [.. planted]);
    }

    /// <summary>
    /// Opens the document and lets it settle, and learns how the subject names errors and how long it pauses. Not a
    /// sample.
    /// </summary>
    public async Task PrimeAsync(CancellationToken cancellation)
    {
        session.Process.Tree.ResetPeakMemory();
        var timeout = session.Startup is null ? times.StartupTimeout : times.Timeout;
        var opened = await ObserveAsync(Open, Marker.New(), timeout, Longer(quiet, PatientQuiet), cancellation);
        session.Startup ??= Stopwatch.GetElapsedTime(session.Launched, opened.Started) + opened.First;
        expectation = expectation with { ByName = opened.List!.Any(opened.Expectation.NamesMarker) };
        if (!session.Client.Traits.SignalsPassEnd)
        {
            // A server that is still loading reports errors that go away later, so only a second look is believed.
            await AwaitReadinessAsync(cancellation);
            await SampleAsync(Marker.New(), Longer(quiet, PatientQuiet), cancellation);
            await AwaitReadinessAsync(cancellation);
            TakeLatePublications();
        }

        if (measured.Document.Planted is null)
        {
            var settled = latest!.List!.Where(found => found.IsError && !latest.Expectation.IsOwn(found));
            expectation = expectation with
            {
                Expected =
                [
                    .. settled.Select(found => new ExpectedDiagnostic(found.Line, found.Code, IsOwn: false)).Distinct(),
                ],
            };
        }
    }

    public Task<Observation> SampleAsync(string marker, CancellationToken cancellation) =>
        SampleAsync(marker, TimeSpan.Zero, cancellation);

    public async Task CloseAsync(CancellationToken cancellation)
    {
        TakeLatePublications();
        await observer.SendAsync([Messages.DidClose(uri)], times.Timeout, cancellation);
        await session.RestAsync(RestLimit, cancellation);
    }

    private async Task<Observation> SampleAsync(string marker, TimeSpan leastQuiet, CancellationToken cancellation)
    {
        TakeLatePublications();
        if (!expectation.ByName)
        {
            // Only its place can tell a new error from the last one, so the place is first seen to be empty.
            await ObserveAsync(Change, null, times.Timeout, quiet, cancellation);
        }

        if (measured.Scenario == Scenario.Open)
        {
            await CloseAsync(cancellation);
        }

        return await ObserveAsync(
            measured.Scenario == Scenario.Open ? Open : Change,
            marker,
            times.Timeout,
            Longer(quiet, leastQuiet),
            cancellation
        );
    }

    private async Task<Observation> ObserveAsync(
        Func<int, string?, object> change,
        string? marker,
        TimeSpan timeout,
        TimeSpan window,
        CancellationToken cancellation
    )
    {
        var cpuBefore = session.Process.Tree.CpuTime();
        latest = await observer.ObserveAsync(
            version => change(version, marker),
            expectation with
            {
                Marker = marker,
            },
            timeout,
            window,
            cancellation
        );
        await session.RestAsync(RestLimit, cancellation);
        latest.CpuTime = Longer(session.Process.Tree.CpuTime() - cpuBefore, TimeSpan.Zero);
        return latest;
    }

    /// <summary>
    /// A list that changes after its window corrects that sample's total, and widens the window for the rest.
    /// </summary>
    private void TakeLatePublications()
    {
        if (latest is not null)
        {
            observer.TakeLatePublications(latest);
            quiet = Longer(quiet, 1.5 * latest.LongestPause);
            if (latest.Fault is { } fault)
            {
                throw new SubjectFailedException(CaseStatus.Wrong, $"took back a complete list, and then {fault}");
            }
        }
    }

    /// <summary>
    /// Progress that is reported without any work being done may never end, so it is believed only briefly.
    /// </summary>
    private async Task AwaitReadinessAsync(CancellationToken cancellation)
    {
        await session.RestAsync(LoadingLimit, cancellation);
        for (var idle = Stopwatch.StartNew(); session.Client.ReportsWorkInProgress && idle.Elapsed < 2 * PatientQuiet; )
        {
            await Task.Delay(times.Quiet, cancellation);
            await session.RestAsync(LoadingLimit, cancellation);
        }
    }

    private object Open(int version, string? marker) =>
        Messages.DidOpen(uri, measured.Document.Language, version, text.Whole(marker));

    private object Change(int version, string? marker) =>
        session.Client.Traits.IsIncremental && text.EditedLineCount > 0
            ? Messages.DidReplaceLines(
                uri,
                version,
                text.FirstEditedLine,
                text.EditedLineCount,
                text.EditedLines(marker)
            )
            : Messages.DidReplaceText(uri, version, text.Whole(marker));

    private static TimeSpan Longer(TimeSpan one, TimeSpan other) => one > other ? one : other;
}
