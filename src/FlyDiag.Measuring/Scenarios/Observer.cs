using System.Diagnostics;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Makes one change to a document, and follows the subject until it has finished with it.</summary>
internal sealed class Observer(Session session, EditorDocument document, QuietWindow quiet, Change change)
{
    /// <summary>
    /// Before an incomplete pull is repeated: short beside any real analysis, long enough not to keep the server from
    /// it.
    /// </summary>
    private static readonly TimeSpan PullAgainAfter = TimeSpan.FromMilliseconds(10);

    private static readonly TimeSpan AfterDoubtfulError = TimeSpan.FromSeconds(1);

    /// <summary>Later on, a pull waits this share of the time so far, which is then the most that it can add.</summary>
    private const double PullAgainShare = 0.02;

    /// <summary>
    /// A subject may be idle for this many of its longest passes, if that is longer than its setting.
    /// </summary>
    private const double IdlePasses = 3;

    private readonly Puller puller = new(session, document);
    private readonly Screen screen = new(change.Expectation, wasShowing: !change.Opens);
    private Observation observation = null!;
    private ActivityWatch activity = null!;
    private Published? lastPush;
    private TimeSpan? pullDue;
    private TimeSpan? activeBeforeRound;
    private bool roundChangedList;
    private bool sawDone;

    private bool Pulls => puller.IsUsed;

    private bool SignalsPassEnd => session.Client.Traits.SignalsPassEnd && !Pulls;

    private bool TakesPushes => !Pulls || change.AddsPushes;

    public async Task<Observation> ObserveAsync(TimeSpan timeout, TimeSpan cpuAtStart, CancellationToken cancellation)
    {
        await TypeAsync(timeout, cancellation);
        puller.Forget();
        lastPush = null;
        var started = await session.SendAsync([.. change.Messages, .. puller.BeginRound()], timeout, cancellation);
        observation = new Observation(started, change.Version, change.Expectation, screen);
        activity = new ActivityWatch(session.Process.Tree, observation, cpuAtStart);
        while (!await StepAsync(timeout, cancellation))
        {
            if (pullDue <= observation.Elapsed && !puller.IsWaiting)
            {
                await PullAgainAsync(timeout, cancellation);
            }
        }

        observation.WasPulled = Pulls;
        return observation;
    }

    /// <summary>
    /// Gives the finished sample what was published after its quiet window. Call it before the next change.
    /// </summary>
    public void TakeLatePublications()
    {
        while (session.Client.Events.TryRead(out var next))
        {
            if (next is Published publication && !SignalsPassEnd)
            {
                Take(publication);
            }
        }
    }

    /// <summary>Sends the keys before the last at their pace, whatever the subject does meanwhile.</summary>
    private async Task TypeAsync(TimeSpan timeout, CancellationToken cancellation)
    {
        foreach (var key in change.EarlierKeys)
        {
            screen.Keys.Add(await session.SendAsync([key, .. puller.BeginRound()], timeout, cancellation));
            var next = change.Keystroke * screen.Keys.Count;
            while (next - Stopwatch.GetElapsedTime(screen.Keys[0]) is { Ticks: > 0 } left)
            {
                switch (await session.NextEventAsync(left, cancellation))
                {
                    case Published pushed when !Pulls && document.Uri.IsSpelledBy(pushed.Uri):
                        screen.Show(pushed.Arrived, pushed.Diagnostics);
                        break;
                    case Replied reply when puller.Take(reply) && !puller.IsWaiting && !puller.WasPutOff:
                        screen.Show(reply.Arrived, puller.List);
                        break;
                }
            }
        }
    }

    /// <summary>Takes one event, or waits a little. True when the sample is over.</summary>
    private async Task<bool> StepAsync(TimeSpan timeout, CancellationToken cancellation)
    {
        var end = EndOfSilence(timeout);
        var until = end ?? timeout;

        // The built-in servers always end their pass, so nothing need run beside it.
        TimeSpan?[] wakeUps =
        [
            until,
            puller.IsWaiting ? null : pullDue,
            session.Subject.Guarantees.EndsEveryPass ? null : activity.NextLook,
        ];
        var next = await session.NextEventAsync(wakeUps.Min()!.Value - observation.Elapsed, cancellation);
        var before = observation.List;
        if (next is not null && Take(next))
        {
            return true;
        }

        var now = next is null ? observation.Elapsed : observation.TimeOf(next.Arrived);
        if (now >= until && (end is null || ReferenceEquals(before, observation.List)))
        {
            return end is not null
                ? true
                : throw GiveUp(FormattableString.Invariant($"within {timeout.TotalSeconds} s"));
        }

        if (!session.Subject.Guarantees.EndsEveryPass && now >= activity.NextLook)
        {
            activity.Look();
            RefuseIdleness();
        }

        return false;
    }

    /// <summary>When the sample ends unless more arrives; null while something is owed.</summary>
    private TimeSpan? EndOfSilence(TimeSpan timeout)
    {
        var isOwed =
            observation.Fault is not null
            || observation.LastChange > timeout
            || SignalsPassEnd
            || puller.IsWaiting
            || pullDue is not null
            || (session.Subject.Done is not null && !sawDone);
        return isOwed ? null : observation.Total + quiet.For(observation, observation.HasEnded && !change.AddsPushes);
    }

    /// <summary>True for the end of a pass, after which nothing can come.</summary>
    private bool Take(ServerEvent next)
    {
        switch (next)
        {
            case Published publication:
                Take(publication);
                break;
            case Replied reply when puller.Take(reply):
                TakePulled(reply.Arrived, isAnswer: !reply.Error.IsPresent());
                break;
            case PullInvited when Pulls:
                pullDue = TimeSpan.Zero;
                break;
            case DoneSignalled when next.Arrived > observation.Started:
                // It may overtake the last list, which then ends the sample by its silence.
                sawDone = true;
                if (observation.Fault is null)
                {
                    observation.End(next.Arrived);
                }

                break;
            case PassEnded end when !Pulls && end.Version == observation.Version && document.Uri.IsSpelledBy(end.Uri):
                var notes = end.Notes.Where(note =>
                    note.Line is null || note.Line == change.Expectation.MarkerLines.Min()
                );
                observation.End(end.Arrived, end.Attribution with { Notes = [.. notes.Select(note => note.Text)] });
                return (end.Error ?? observation.Fault) is not { } fault
                    ? true
                    : throw new SubjectFailedException(
                        end.Error is null ? CaseStatus.Wrong : CaseStatus.Crashed,
                        fault
                    );
        }

        return false;
    }

    private void Take(Published publication)
    {
        var isChange = false;
        if (document.Uri.IsSpelledBy(publication.Uri))
        {
            lastPush = observation.IsCurrent(publication) ? publication : lastPush;
            if (TakesPushes)
            {
                screen.Show(publication.Arrived, [.. puller.List, .. publication.Diagnostics]);
                isChange = lastPush == publication && observation.Show(publication.Arrived, WholeList());
            }
            else if (publication.Diagnostics.Count > 0)
            {
                session.Profile.Warn(
                    "it pushes diagnostics beside the pulled ones, and those are not timed; diagnostics = "
                        + "\"push\" times them"
                );
            }
        }

        var at = observation.TimeOf(publication.Arrived);
        if (!isChange && observation.Fault is null && at - observation.Total > session.Subject.Times.Quiet / 2)
        {
            observation.LateWork = at;
        }
    }

    private void TakePulled(long arrived, bool isAnswer)
    {
        if (!Pulls)
        {
            FallBackToPushes();
            return;
        }

        roundChangedList |= isAnswer && observation.Show(arrived, WholeList());
        if (puller.IsWaiting)
        {
            return;
        }

        if (!puller.WasPutOff)
        {
            screen.Show(arrived, WholeList());
        }

        if (observation.Fault is null && !puller.WasPutOff)
        {
            if (roundChangedList || !observation.HasEnded)
            {
                observation.End(arrived);
            }
        }
        else if (puller.WasPutOff || !change.AddsPushes)
        {
            var wait = puller.WasDoubtful
                ? AfterDoubtfulError
                : new[] { PullAgainAfter, observation.Elapsed * PullAgainShare }.Max();
            pullDue ??= observation.Elapsed + wait;
        }

        if (!roundChangedList && activeBeforeRound is { } before)
        {
            activity.Forget(before);
        }
    }

    /// <summary>Every source has refused for good.</summary>
    private void FallBackToPushes()
    {
        if (session.Subject.Diagnostics == DiagnosticsMode.Pull)
        {
            throw GiveUp("and refuses to be pulled");
        }

        if (lastPush is not null)
        {
            observation.Show(lastPush.Arrived, lastPush.Diagnostics);
        }
    }

    private async Task PullAgainAsync(TimeSpan timeout, CancellationToken cancellation)
    {
        if (observation.Fault is not null && observation.Elapsed > AfterDoubtfulError)
        {
            activity.Look();
            RefuseIdleness();
            activeBeforeRound = activity.LastActive;
        }

        (pullDue, roundChangedList) = (null, false);
        await session.SendAsync(puller.BeginRound(), timeout, cancellation);
    }

    private IReadOnlyList<Diagnostic> WholeList() =>
        !Pulls ? lastPush!.Diagnostics : [.. puller.List, .. change.AddsPushes ? lastPush?.Diagnostics ?? [] : []];

    private void RefuseIdleness()
    {
        var limit = new[] { session.Subject.Times.IdleTimeout, session.Profile.LongestPass * IdlePasses }.Max();
        var isExcused =
            session.Client.ReportsWorkInProgress
            || !session.Client.IsReady
            || EndOfSilence(TimeSpan.MaxValue) is not null;
        if (activity.IdleFor > limit && !isExcused && !session.Process.Tree.TalksToOutsider())
        {
            throw GiveUp(
                FormattableString.Invariant($"and was idle for {limit.TotalSeconds:0.#} s ('idle_timeout')"),
                wasIdle: true
            );
        }
    }

    private SubjectFailedException GiveUp(string when, bool wasIdle = false) =>
        observation.GiveUp(
            when,
            puller.Refusal is not null && !Pulls,
            wasIdle,
            Advice.For(session, observation, puller, lastPush, change)
        );
}
