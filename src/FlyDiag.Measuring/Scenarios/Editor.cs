using System.Diagnostics;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Requests;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Holds one case's documents in one launch, and offers the operations that a scenario performs on them.
/// </summary>
internal sealed class Editor
{
    /// <summary>How long the harness waits for a subject to rest, if that subject is known never to do so.</summary>
    private static readonly TimeSpan ShortRest = TimeSpan.FromMilliseconds(100);

    private static readonly TimeSpan LeastRestLimit = TimeSpan.FromSeconds(1);

    /// <summary>The observer of the last change, for as long as late diagnostics still belong to that change.</summary>
    private Observer? latest;

    public Editor(Session session, Case measured, MarkedText text)
    {
        Session = session;
        Case = measured;
        Main = new EditorDocument(session, measured.Document.Path, measured.Document.Language, text);
        Quiet = new QuietWindow(session.Subject.Times, session.Profile, Profile);
        Expectation = Expectation.OfPlants(measured.Document, text, session.Subject.Guarantees.ReportsPlantedCodes);
    }

    public Session Session { get; }

    public Case Case { get; }

    public CaseProfile Profile => Session.Profile.Of(Case.Name);

    /// <summary>The document whose diagnostics are timed.</summary>
    public EditorDocument Main { get; }

    /// <summary>What every list of diagnostics must contain, whatever the marker is.</summary>
    public Expectation Expectation { get; set; }

    public QuietWindow Quiet { get; }

    public IReadOnlyList<IRequest> Requests => field ??= RequestCatalog.Of(Case.Requests);

    /// <summary>
    /// Creates the sender of a change's requests. Call this before the clock starts, because it reads the whole text.
    /// </summary>
    public Requester RequesterFor(EditorChange change)
    {
        if (!change.HasRequests || Requests.Count == 0)
        {
            return new Requester(Session, Profile, [], null);
        }

        foreach (var request in change.Opens ? Requests : [])
        {
            request.Forget();
        }

        return new Requester(Session, Profile, Requests, AskedTextOf(Main.Current, change.Expectation));
    }

    /// <summary>
    /// Checks that the subject's replies follow the text, by adding a line below the marker's and sending the requests
    /// once more. A timed change moves no line, so a stale reply to it could pass unnoticed.
    /// </summary>
    public async Task CheckRepliesFollowAsync(Expectation last, CancellationToken cancellation)
    {
        var lines = TextLines.Of(Main.Current).ToList();
        lines.Insert(last.MarkerLines.Min() + 1, "\n");
        var text = string.Concat(lines);
        var requester = new Requester(Session, Profile, Requests, AskedTextOf(text, last));
        var timeout = Session.Subject.Times.Timeout;
        TakeLatePublications();
        latest = null;
        var change = Messages.DidReplaceText(Main.Uri, Session.NextVersion(), text);
        await Session.SendAsync([change, .. requester.AfterChange()], timeout, cancellation);
        await requester.AwaitRepliesAsync(timeout, _ => { }, cancellation);
    }

    /// <summary>
    /// Creates a change from messages, with the diagnostics that are expected for the main document afterwards.
    /// </summary>
    /// <param name="marker">
    /// The marker whose error is expected, or null if the marker's lines must have no error.
    /// </param>
    public EditorChange ChangeOf(string? marker, params object[] messages) =>
        new(messages, Main.Version, marker is null ? Expectation.Cleared() : Expectation with { Marker = marker });

    public EditorChange Opening(Fill fill) => ChangeOf(fill.Marker, Main.Open(fill)) with { Opens = true };

    public EditorChange Editing(Fill fill) => ChangeOf(fill.Marker, Main.Edit(fill));

    /// <summary>Sends the change, and waits until the subject has reported it and has come to rest.</summary>
    public async Task<Observation> ApplyAsync(EditorChange change, CancellationToken cancellation)
    {
        var times = Session.Subject.Times;
        var cpuBefore = Session.Process.Tree.CpuTime();
        latest = null;
        var observer = await Observer.ObserveAsync(
            this,
            change,
            Session.Startup is null ? times.StartupTimeout : times.Timeout,
            cpuBefore,
            cancellation
        );
        var observation = observer.Observation;
        observation.Rested = await WaitForIdleAsync(cancellation);
        observation.CpuTime = new[] { Session.Process.Tree.CpuTime() - cpuBefore, TimeSpan.Zero }.Max();
        Session.Startup ??= Stopwatch.GetElapsedTime(Session.Launched, observation.Started) + observation.First;
        Session.Profile.LongestPass = new[] { Session.Profile.LongestPass, observation.Total }.Max();
        Session.Profile.FirstPasses.TryAdd(Main.Path, observation.Total);
        latest = observer;
        TakeLatePublications();
        return observation;
    }

    /// <summary>
    /// Blanks the marker's lines and waits for their errors to disappear, if the subject does not quote the marker. For
    /// such a subject the next error could not otherwise be distinguished from the previous one.
    /// </summary>
    public async Task ClearUnnamedErrorsAsync(Func<EditorChange> blanking, CancellationToken cancellation)
    {
        if (!Expectation.ByName)
        {
            await ApplyAsync(blanking(), cancellation);
        }
    }

    /// <summary>
    /// Sends messages whose effects are not observed. Whatever the subject sends afterwards belongs to no sample.
    /// </summary>
    public async Task SendAsync(IEnumerable<object> messages, CancellationToken cancellation)
    {
        TakeLatePublications();
        latest = null;
        await Session.SendAsync(messages, Session.Subject.Times.Timeout, cancellation);
        await WaitForIdleAsync(cancellation);
    }

    /// <summary>
    /// Processes the diagnostics that arrived after the last sample's quiet window. If they change the list, they
    /// correct that sample's total, and the window of later samples.
    /// </summary>
    public void TakeLatePublications()
    {
        if (latest is not { Observation: var finished })
        {
            return;
        }

        latest.TakeLatePublications();
        Quiet.Learn(finished);
        if (finished.Fault is { } fault)
        {
            throw new SubjectFailedException(CaseStatus.Wrong, $"took back a complete list, and then {fault}");
        }
    }

    private AskedText AskedTextOf(string text, Expectation expected) =>
        AskedText.Of(
            Main.Uri.Text,
            text,
            Session.Client.Traits.PositionEncoding,
            expected.MarkerLines.Min(),
            expected.Marker!
        );

    private Task<bool> WaitForIdleAsync(CancellationToken cancellation) =>
        Session.WaitForIdleAsync(
            Session.Profile.NeverRests ? ShortRest : new[] { LeastRestLimit, Session.Subject.Times.Patience }.Max(),
            cancellation
        );
}
