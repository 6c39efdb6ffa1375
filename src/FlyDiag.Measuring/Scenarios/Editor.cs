using System.Diagnostics;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Requests;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>One case's documents in one launch, and what a scenario can do with them.</summary>
internal sealed class Editor
{
    /// <summary>For a subject that is known never to rest.</summary>
    private static readonly TimeSpan ShortRest = TimeSpan.FromMilliseconds(100);

    private static readonly TimeSpan LeastRestLimit = TimeSpan.FromSeconds(1);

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

    /// <summary>What every list must hold, whatever the marker.</summary>
    public Expectation Expectation { get; set; }

    public QuietWindow Quiet { get; }

    public IReadOnlyList<IRequest> Requests => field ??= RequestCatalog.Of(Case.Requests);

    /// <summary>Made before the clock starts, since it reads the whole text.</summary>
    public Requester RequesterFor(Change change)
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
    /// Adds a line below the marker's, and asks once more. A timed change moves nothing, so that a stale reply may fit.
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

    /// <summary>The messages for the main document, and the list that is to follow.</summary>
    /// <param name="marker">Null if the marker's lines are to have no error.</param>
    public Change ChangeOf(string? marker, params object[] messages) =>
        new(messages, Main.Version, marker is null ? Expectation.Cleared() : Expectation with { Marker = marker });

    public Change Opening(Fill fill) => ChangeOf(fill.Marker, Main.Open(fill)) with { Opens = true };

    public Change Editing(Fill fill) => ChangeOf(fill.Marker, Main.Edit(fill));

    /// <summary>Makes the change, and waits until the subject has reported it and rests.</summary>
    public async Task<Observation> ApplyAsync(Change change, CancellationToken cancellation)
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
        observation.Rested = await RestAsync(cancellation);
        observation.CpuTime = new[] { Session.Process.Tree.CpuTime() - cpuBefore, TimeSpan.Zero }.Max();
        Session.Startup ??= Stopwatch.GetElapsedTime(Session.Launched, observation.Started) + observation.First;
        Session.Profile.LongestPass = new[] { Session.Profile.LongestPass, observation.Total }.Max();
        Session.Profile.FirstPasses.TryAdd(Main.Path, observation.Total);
        latest = observer;
        TakeLatePublications();
        return observation;
    }

    /// <summary>
    /// Where only its place can tell a new error from the last one, the place is first seen to be empty.
    /// </summary>
    public async Task ClearUnnamedErrorsAsync(Func<Change> blanking, CancellationToken cancellation)
    {
        if (!Expectation.ByName)
        {
            await ApplyAsync(blanking(), cancellation);
        }
    }

    /// <summary>For messages whose answers are not followed. What then arrives belongs to no sample.</summary>
    public async Task SendAsync(IEnumerable<object> messages, CancellationToken cancellation)
    {
        TakeLatePublications();
        latest = null;
        await Session.SendAsync(messages, Session.Subject.Times.Timeout, cancellation);
        await RestAsync(cancellation);
    }

    /// <summary>
    /// A list that changes after its window corrects that sample's total, and the window for the rest.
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

    private Task<bool> RestAsync(CancellationToken cancellation) =>
        Session.RestAsync(
            Session.Profile.NeverRests ? ShortRest : new[] { LeastRestLimit, Session.Subject.Times.Patience }.Max(),
            cancellation
        );
}
