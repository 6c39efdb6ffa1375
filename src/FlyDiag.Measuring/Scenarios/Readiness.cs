using System.Diagnostics;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Waits for a server to load its project.</summary>
internal static class Readiness
{
    /// <summary>
    /// How long an idle server is waited for because it reports progress. The wait is short, because progress without
    /// any work may never end.
    /// </summary>
    private static readonly TimeSpan IdleProgressLimit = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan RegistrationDelay = TimeSpan.FromMilliseconds(500);

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(20);

    /// <summary>
    /// Waits for the <c>ready</c> signal before the first document is opened. Some servers begin to load only when a
    /// document is opened, so the wait also ends if the server stays idle.
    /// </summary>
    public static Task AwaitSignalAsync(Session session, CancellationToken cancellation) =>
        WaitUntilAsync(session, () => session.Client.IsReady, session.Subject.Times.IdleTimeout, cancellation);

    /// <summary>
    /// Waits for a capability, which a server may register shortly after its start or once it has loaded.
    /// </summary>
    public static async Task AwaitCapabilityAsync(Session session, Func<bool> isThere, CancellationToken cancellation)
    {
        await WaitUntilAsync(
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

    /// <summary>
    /// Waits for as long as the server is busy loading, up to its start-up timeout. Throws if it has not sent its
    /// <c>ready</c> signal by then.
    /// </summary>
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

    /// <summary>
    /// Waits until the condition holds, the server has been idle for the limit, or the start-up timeout has passed.
    /// </summary>
    private static async Task WaitUntilAsync(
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
