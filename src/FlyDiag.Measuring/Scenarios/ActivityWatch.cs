using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Looks at a subject's CPU time now and then while it is waited for, and knows when it is idle.</summary>
internal sealed class ActivityWatch(Session session, Observation observation, TimeSpan cpuAtStart)
{
    /// <summary>Of one core. An idle runtime's timers take less.</summary>
    private const double BusyShare = 0.05;

    /// <summary>
    /// A subject may be idle for this many of its longest passes, if that is longer than its setting.
    /// </summary>
    private const double IdlePasses = 3;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private TimeSpan cpu = cpuAtStart;
    private TimeSpan looked;
    private bool hasPaused;

    /// <summary>When it last did something that may lead to an answer.</summary>
    private TimeSpan lastActive;

    /// <summary>Null for a subject that always ends its pass, so that nothing runs beside it.</summary>
    public TimeSpan? NextLook => session.Subject.Guarantees.EndsEveryPass ? null : looked + Interval;

    public TimeSpan IdleLimit =>
        new[] { session.Subject.Times.IdleTimeout, session.Profile.LongestPass * IdlePasses }.Max();

    /// <summary>For longer than the limit, and with no sign that it waits for anything.</summary>
    public bool IsIdle =>
        observation.Elapsed - new[] { lastActive, observation.LastChange }.Max() > IdleLimit
        && !session.Client.ReportsWorkInProgress
        && session.Client.IsReady
        && !session.Process.Tree.TalksToOutsider();

    public void Look()
    {
        var tree = session.Process.Tree;
        var (now, used) = (observation.Elapsed, tree.CpuTime());
        var isWorking = used - cpu > (now - looked) * BusyShare;

        // On a crowded machine, a subject that wants a core may get none.
        lastActive = isWorking || tree.IsRunning() ? now : lastActive;
        if (observation.Fault is null && looked >= observation.Total)
        {
            observation.LateWork = isWorking && hasPaused ? now : observation.LateWork;
            hasPaused |= !isWorking;
        }

        (cpu, looked) = (used, now);
    }
}
