using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Sends one change, and passes the subject's events to the objects that track the sample, until the subject has
/// finished with the change.
/// </summary>
internal sealed class Observer
{
    private readonly Session session;
    private readonly EditorDocument document;
    private readonly Puller puller;
    private readonly ShownList list;
    private readonly SampleEnd silence;
    private readonly ActivityWatch activity;
    private readonly FailureAdvice advice;
    private readonly Requester requester;

    private Observer(
        Editor editor,
        EditorChange change,
        Puller puller,
        Requester requester,
        Observation observation,
        TimeSpan cpuAtStart
    )
    {
        this.requester = requester;
        (session, document, this.puller, Observation) = (editor.Session, editor.Main, puller, observation);
        var pushes = new PushedLists(document, observation);
        list = new ShownList(observation, puller, pushes, change.AddsPushes);
        silence = new SampleEnd(session, editor.Quiet, observation, puller, change);
        activity = new ActivityWatch(session, observation, cpuAtStart);
        advice = new FailureAdvice(session, observation, puller, pushes, change);
    }

    public Observation Observation { get; }

    public static async Task<Observer> ObserveAsync(
        Editor editor,
        EditorChange change,
        TimeSpan timeout,
        TimeSpan cpuAtStart,
        CancellationToken cancellation
    )
    {
        var puller = new Puller(editor.Session, editor.Main, change.Documents ?? [editor.Main]);
        var screen = new Screen(change.Expectation, wasShowing: !change.Opens);
        var requester = editor.RequesterFor(change);
        await new Typist(editor.Session, editor.Main, puller, screen).TypeAsync(change, timeout, cancellation);
        puller.DiscardAnswers();
        var started = await editor.Session.SendAsync(
            [.. change.Messages, .. puller.AfterChange(), .. requester.AfterChange()],
            timeout,
            cancellation
        );
        var observation = new Observation(started, change.Version, change.Expectation, screen);
        change.Sent?.Invoke(observation);
        var observer = new Observer(editor, change, puller, requester, observation, cpuAtStart);
        while (!await observer.StepAsync(timeout, cancellation)) { }

        await requester.AwaitRepliesAsync(timeout, observer.TakeLate, cancellation);
        observation.Replies = requester.Arrivals.ToDictionary(
            arrival => arrival.Key,
            arrival => observation.TimeOf(arrival.Value)
        );
        (observation.WasPulled, observation.Refusal) = (puller.IsUsed, puller.Error);
        return observer;
    }

    /// <summary>
    /// Adds to the finished sample the diagnostics that were pushed after its quiet window. Call this before the next
    /// change.
    /// </summary>
    public void TakeLatePublications()
    {
        while (session.Client.Events.TryRead(out var next))
        {
            TakeLate(next);
        }

        if (list.LeavesOutPushes)
        {
            session.Profile.Warn(
                "it pushes diagnostics beside the pulled ones, and those are not timed; diagnostics = "
                    + "\"push\" times them"
            );
        }
    }

    private void TakeLate(ServerEvent next)
    {
        if (next is Published && !silence.AwaitsPassEnd)
        {
            Take(next);
        }
        else if (next is PullRequested invitation)
        {
            silence.Take(invitation);
        }
        else if (next is TokensRefreshRequested)
        {
            session.Profile.RefreshesTokens = true;
        }
    }

    /// <summary>Handles one event, or waits a while for one. Returns true when the sample is over.</summary>
    private async Task<bool> StepAsync(TimeSpan timeout, CancellationToken cancellation)
    {
        var end = Observation.LastChange > timeout ? null : silence.End;
        var until = end ?? timeout;
        var wakeUp = new[] { until, activity.NextPoll }.Min()!.Value;
        var next = await session.NextEventAsync(wakeUp - Observation.Elapsed, cancellation);
        if (next is PassEnded ended && IsEndOfThisPass(ended))
        {
            Finish(ended);
            return true;
        }

        var before = Observation.List;
        Take(requester.Take(next) ? null : next);
        var now = next is null ? Observation.Elapsed : Observation.TimeOf(next.Arrived);
        if (now >= until && end is null)
        {
            var when = FormattableString.Invariant($"within {timeout.TotalSeconds} s");
            throw await advice.FailureAsync(when, wasIdle: false, cancellation);
        }

        if (now >= until && ReferenceEquals(before, Observation.List) && !puller.IsWaiting)
        {
            return true;
        }

        if (now >= activity.NextPoll)
        {
            activity.Poll();
            if (silence.End is null && activity.IsIdle)
            {
                var seconds = activity.IdleLimit.TotalSeconds;
                var when = FormattableString.Invariant($"and was idle for {seconds:0.#} s ('idle_timeout')");
                throw await advice.FailureAsync(when, wasIdle: true, cancellation);
            }
        }

        return false;
    }

    private void Take(ServerEvent? next)
    {
        switch (next)
        {
            case Published publication when !list.Take(publication):
                silence.TakeRepeat(publication);
                break;
            case Replied reply:
                list.Take(reply);
                break;
            case PullRequested invitation:
                silence.Take(invitation);
                puller.Take(invitation);
                break;
            case DoneSignalled done:
                silence.Take(done);
                break;
        }
    }

    private bool IsEndOfThisPass(PassEnded end) =>
        !puller.IsUsed && end.Version == Observation.Version && document.Uri.IsSpelledBy(end.Uri);

    /// <summary>
    /// Ends the sample at the subject's end-of-pass notification. No diagnostics can follow that, so an incomplete list
    /// fails the case at once.
    /// </summary>
    private void Finish(PassEnded end)
    {
        var notes = end.Notes.Where(note =>
            note.Line is null || note.Line == Observation.Expectation.MarkerLines.Min()
        );
        Observation.End(end.Arrived, end.Attribution with { Notes = [.. notes.Select(note => note.Text)] });
        if (end.Error is { } error)
        {
            throw new SubjectFailedException(CaseStatus.Crashed, error);
        }

        if (Observation.Fault is { } fault)
        {
            throw new SubjectFailedException(CaseStatus.Wrong, string.Join("; ", [fault, .. advice.ReportedInstead()]));
        }
    }
}
