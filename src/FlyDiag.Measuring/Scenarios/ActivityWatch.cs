using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Polls a subject's CPU time while a sample waits for it. This detects a subject that has fallen idle without
/// answering, and one that resumes work after its diagnostics are complete.
/// </summary>
internal sealed class ActivityWatch(Session session, Observation observation, TimeSpan cpuAtStart)
{
    /// <summary>The share of one core above which a subject is working. An idle runtime's timers use less.</summary>
    private const double BusyShare = 0.05;

    /// <summary>
    /// A subject may be idle for this many times its longest pass, if that is longer than its idle timeout.
    /// </summary>
    private const double IdlePasses = 3;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private TimeSpan cpuAtLastPoll = cpuAtStart;
    private TimeSpan lastPoll;
    private bool hasPaused;

    /// <summary>The last time at which the subject did work that may lead to an answer.</summary>
    private TimeSpan lastActive;

    /// <summary>
    /// When to poll next, measured from the start of the sample. Null for a subject that signals the end of every pass,
    /// so that no polling runs alongside it.
    /// </summary>
    public TimeSpan? NextPoll => session.Subject.Guarantees.EndsEveryPass ? null : lastPoll + Interval;

    public TimeSpan IdleLimit =>
        new[] { session.Subject.Times.IdleTimeout, session.Profile.LongestPass * IdlePasses }.Max();

    /// <summary>
    /// Whether the subject has done nothing for longer than the limit, and shows no sign of waiting for anything.
    /// </summary>
    public bool IsIdle =>
        observation.Elapsed - new[] { lastActive, observation.LastChange }.Max() > IdleLimit
        && !session.Client.ReportsWorkInProgress
        && session.Client.IsReady
        && !session.Process.Tree.TalksToOutsider();

    public void Poll()
    {
        var tree = session.Process.Tree;
        var (now, used) = (observation.Elapsed, tree.CpuTime());
        var isWorking = used - cpuAtLastPoll > (now - lastPoll) * BusyShare;

        // On a busy machine a runnable thread may get no CPU time, so being runnable also counts as activity.
        lastActive = isWorking || tree.IsRunning() ? now : lastActive;
        if (observation.Fault is null && lastPoll >= observation.Total)
        {
            observation.LateWork = isWorking && hasPaused ? now : observation.LateWork;
            hasPaused |= !isWorking;
        }

        (cpuAtLastPoll, lastPoll) = (used, now);
    }
}
