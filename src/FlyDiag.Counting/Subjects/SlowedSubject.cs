using FlyDiag.Measuring;

namespace FlyDiag.Counting.Subjects;

internal static class SlowedSubject
{
    /// <summary>The subject, with time limits that allow for a counter that slows it so many times.</summary>
    public static Subject Of(Subject subject, int slowdown) =>
        subject with
        {
            Times = subject.Times with
            {
                Timeout = subject.Times.Timeout * slowdown,
                StartupTimeout = subject.Times.StartupTimeout * slowdown,
            },
        };
}
