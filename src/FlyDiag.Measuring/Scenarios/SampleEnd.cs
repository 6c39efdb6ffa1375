using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Decides when a sample ends. The sample continues while the subject still has to send something, and otherwise ends
/// after a quiet window.
/// </summary>
internal sealed class SampleEnd(
    Session session,
    QuietWindow window,
    Observation observation,
    Puller puller,
    EditorChange change
)
{
    private bool sawDone;

    public bool AwaitsPassEnd => session.Client.Traits.SignalsPassEnd && !puller.IsUsed;

    /// <summary>
    /// The time at which the sample ends unless more arrives, or null while the subject still has to send something.
    /// </summary>
    public TimeSpan? End => MustSendMore ? null : observation.Total + window.For(observation, HasEndSignal);

    private bool MustSendMore =>
        observation.Fault is not null
        || AwaitsPassEnd
        || puller.IsWaiting
        || (session.Subject.Done is not null && !sawDone);

    /// <summary>
    /// Whether the subject has signalled an end that can be trusted. A source that refused a pull may still ask for a
    /// refresh, and a check on saving may still push.
    /// </summary>
    private bool HasEndSignal => observation.HasEnded && !change.AddsPushes && !puller.WasRefused;

    /// <summary>
    /// Records the <c>done</c> signal. It may arrive before the last list, in which case the silence after that list
    /// ends the sample.
    /// </summary>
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

    /// <summary>
    /// Records a pushed list that changed nothing. If it came late, later samples wait for such a list, so that the
    /// work for it does not fall into another subject's sample.
    /// </summary>
    public void TakeRepeat(Published publication)
    {
        var at = observation.TimeOf(publication.Arrived);
        if (observation.Fault is null && at - observation.Total > session.Subject.Times.Quiet / 2)
        {
            observation.LateWork = at;
        }
    }

    /// <summary>
    /// Records a refresh. If it came late, later samples wait for such a refresh, which would otherwise cancel the next
    /// sample's pull.
    /// </summary>
    public void Take(PullRequested invitation)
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
