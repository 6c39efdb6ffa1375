using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Knows whether a subject still owes something, and otherwise when its silence ends the sample.</summary>
internal sealed class Silence(
    Session session,
    QuietWindow window,
    Observation observation,
    Puller puller,
    Change change
)
{
    private bool sawDone;

    public bool AwaitsPassEnd => session.Client.Traits.SignalsPassEnd && !puller.IsUsed;

    /// <summary>When the sample ends unless more arrives; null while something is owed.</summary>
    public TimeSpan? End => IsOwed ? null : observation.Total + window.For(observation, HasEndSignal);

    private bool IsOwed =>
        observation.Fault is not null
        || AwaitsPassEnd
        || puller.IsWaiting
        || (session.Subject.Done is not null && !sawDone);

    /// <summary>A source that refused may yet ask for a refresh, and a check on saving may yet push.</summary>
    private bool HasEndSignal => observation.HasEnded && !change.AddsPushes && !puller.WasRefused;

    /// <summary>The signal may overtake the last list, which then ends the sample by its silence.</summary>
    public void Take(DoneSignalled done)
    {
        if (done.Arrived <= observation.Started)
        {
            return;
        }

        sawDone = true;
        if (observation.Fault is null)
        {
            observation.End(done.Arrived);
        }
    }

    /// <summary>A list that changed nothing. Later samples wait for it, so that it falls into no rival's.</summary>
    public void TakeRepeat(Published publication)
    {
        var at = observation.TimeOf(publication.Arrived);
        if (observation.Fault is null && at - observation.Total > session.Subject.Times.Quiet / 2)
        {
            observation.LateWork = at;
        }
    }

    /// <summary>Later samples wait for a late refresh too, which would otherwise cancel the next one's pull.</summary>
    public void Take(PullInvited invitation)
    {
        if (
            observation is { Fault: null, HasEnded: true }
            && observation.TimeOf(invitation.Arrived) > observation.Total
        )
        {
            observation.LateWork ??= observation.TimeOf(invitation.Arrived);
        }
    }
}
