using System.Diagnostics;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Waits for a server to load its project.</summary>
internal static class Readiness
{
    /// <summary>
    /// Progress that is reported without any work being done may never end, so it is believed only briefly.
    /// </summary>
    private static readonly TimeSpan IdleProgressLimit = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan RegistrationDelay = TimeSpan.FromMilliseconds(500);

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(20);

    /// <summary>
    /// Before the first document. Some servers begin to load only when it comes, so an idle one is not waited for.
    /// </summary>
    public static Task AwaitSignalAsync(Session session, CancellationToken cancellation) =>
        AwaitAsync(session, () => session.Client.IsReady, session.Subject.Times.IdleTimeout, cancellation);

    /// <summary>A capability may be registered a little after the start, or once the server has loaded.</summary>
    public static async Task AwaitCapabilityAsync(Session session, Func<bool> isThere, CancellationToken cancellation)
    {
        await AwaitAsync(
            session,
            isThere,
            session.Profile.NeverRests ? TimeSpan.Zero : RegistrationDelay,
            cancellation
        );
        if (!isThere())
        {
            await AwaitRestAsync(session, cancellation);
        }
    }

    /// <summary>For as long as it is busy, up to its start-up timeout.</summary>
    public static async Task AwaitRestAsync(Session session, CancellationToken cancellation)
    {
        var limit = session.Subject.Times.StartupTimeout;
        var waiting = Stopwatch.StartNew();
        var idle = TimeSpan.Zero;
        while (!session.Profile.NeverRests)
        {
            session.Profile.NeverRests = !await session.FinishLoadingAsync(limit - waiting.Elapsed, cancellation);
            var isLoading =
                !session.Client.IsReady || (session.Client.ReportsWorkInProgress && idle < IdleProgressLimit);
            if (!isLoading || waiting.Elapsed > limit)
            {
                break;
            }

            await Task.Delay(session.Subject.Times.Quiet, cancellation);
            idle += session.Subject.Times.Quiet;
        }

        if (!session.Client.IsReady)
        {
            throw new SubjectFailedException(
                CaseStatus.Timeout,
                $"never sent {session.Subject.Ready}, which 'ready' waits for"
            );
        }
    }

    private static async Task AwaitAsync(
        Session session,
        Func<bool> isOver,
        TimeSpan idleLimit,
        CancellationToken cancellation
    )
    {
        var waiting = Stopwatch.StartNew();
        var idle = Stopwatch.StartNew();
        while (!isOver() && idle.Elapsed < idleLimit && waiting.Elapsed < session.Subject.Times.StartupTimeout)
        {
            await Task.Delay(Interval, cancellation);
            if (session.Process.Tree.IsRunning())
            {
                idle.Restart();
            }
        }
    }
}
