using FlyDiag.Measuring.Lsp;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>One case's document in one launch, and what a scenario can do with it.</summary>
internal sealed class Editor
{
    /// <summary>A subject that never rests is measured all the same, after this long.</summary>
    private static readonly TimeSpan RestLimit = TimeSpan.FromSeconds(1);

    private readonly Session session;
    private readonly string language;
    private readonly MarkedText text;
    private readonly DocumentUri uri;
    private readonly Observer observer;
    private Observation? latest;

    public Editor(Session session, Document document, MarkedText text)
    {
        this.session = session;
        this.text = text;
        language = document.Language;
        uri = new DocumentUri(Path.GetFullPath(document.Path, session.Subject.Workspace));
        Quiet = new QuietWindow(session.Subject.Times);
        observer = new Observer(session, uri, Quiet);
        Expectation = Expectation.OfPlants(document, text, session.Subject.IsReferenceCompiler);
    }

    /// <summary>What every list must hold, whatever the marker.</summary>
    public Expectation Expectation { get; set; }

    public QuietWindow Quiet { get; }

    public Change Opening(string marker)
    {
        var version = session.NextVersion();
        return new Change(
            [Messages.DidOpen(uri, language, version, text.Whole(marker))],
            version,
            Expectation with
            {
                Marker = marker,
            }
        );
    }

    /// <param name="marker">Null blanks the marker's lines.</param>
    public Change Editing(string? marker)
    {
        var version = session.NextVersion();
        var message =
            session.Client.Traits.IsIncremental && text.EditedLineCount > 0
                ? Messages.DidReplaceLines(
                    uri,
                    version,
                    text.FirstEditedLine,
                    text.EditedLineCount,
                    text.EditedLines(marker)
                )
                : Messages.DidReplaceText(uri, version, text.Whole(marker));
        return new Change([message], version, Expectation with { Marker = marker });
    }

    /// <summary>Makes the change, and waits until the subject has reported it and rests.</summary>
    public async Task<Observation> ApplyAsync(Change change, CancellationToken cancellation)
    {
        var times = session.Subject.Times;
        var timeout = session.Startup is null ? times.StartupTimeout : times.Timeout;
        var cpuBefore = session.Process.Tree.CpuTime();
        latest = await observer.ObserveAsync(change, timeout, cancellation);
        await session.RestAsync(RestLimit, cancellation);
        latest.CpuTime = new[] { session.Process.Tree.CpuTime() - cpuBefore, TimeSpan.Zero }.Max();
        return latest;
    }

    /// <summary>
    /// Where only its place can tell a new error from the last one, the place is first seen to be empty.
    /// </summary>
    public async Task ClearUnnamedErrorsAsync(CancellationToken cancellation)
    {
        if (!Expectation.ByName)
        {
            await ApplyAsync(Editing(null), cancellation);
        }
    }

    public async Task CloseAsync(CancellationToken cancellation)
    {
        TakeLatePublications();

        // What the subject publishes for a closed document belongs to no sample.
        latest = null;
        await observer.SendAsync([Messages.DidClose(uri)], session.Subject.Times.Timeout, cancellation);
        await session.RestAsync(RestLimit, cancellation);
    }

    /// <summary>
    /// A list that changes after its window corrects that sample's total, and the window for the rest.
    /// </summary>
    public void TakeLatePublications()
    {
        if (latest is not { } finished)
        {
            return;
        }

        observer.TakeLatePublications(finished);
        Quiet.Learn(finished);
        if (finished.Fault is { } fault)
        {
            throw new SubjectFailedException(CaseStatus.Wrong, $"took back a complete list, and then {fault}");
        }
    }
}
