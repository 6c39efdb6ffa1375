using FlyDiag.Measuring;

namespace FlyDiag.Counting.Subjects;

internal static class SlowedSubject
{
    /// <summary>
    /// Returns the subject with its time limits multiplied by the factor by which a counter slows it.
    /// </summary>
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
