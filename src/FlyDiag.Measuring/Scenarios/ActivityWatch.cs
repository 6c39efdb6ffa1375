using FlyDiag.Measuring.Processes;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Looks at a subject's CPU time now and then while it is waited for.</summary>
internal sealed class ActivityWatch(ProcessTree tree, Observation observation, TimeSpan cpuAtStart)
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    /// <summary>Of one core. An idle runtime's timers take less.</summary>
    private const double BusyShare = 0.05;

    private TimeSpan cpu = cpuAtStart;
    private TimeSpan looked;
    private bool hasPaused;

    /// <summary>When it last did something that may lead to an answer.</summary>
    public TimeSpan LastActive { get; set; }

    public TimeSpan IdleFor => observation.Elapsed - new[] { LastActive, observation.LastChange }.Max();

    public TimeSpan NextLook => looked + Interval;

    public void Look()
    {
        var (now, used) = (observation.Elapsed, tree.CpuTime());
        var isWorking = used - cpu > (now - looked) * BusyShare;

        // On a crowded machine, a subject that wants a core may get none.
        LastActive = isWorking || tree.IsRunning() ? now : LastActive;
        if (observation.Fault is null && looked >= observation.Total)
        {
            observation.LateWork = isWorking && hasPaused ? now : observation.LateWork;
            hasPaused |= !isWorking;
        }

        (cpu, looked) = (used, now);
    }

    /// <summary>The work since <paramref name="lastActive"/> only repeated an answer.</summary>
    public void Forget(TimeSpan lastActive) =>
        (LastActive, cpu, looked) = (lastActive, tree.CpuTime(), observation.Elapsed);
}
