using System.Diagnostics.Tracing;
using FlyDiag.Input;
using Microsoft.Diagnostics.NETCore.Client;

namespace FlyDiag.Profiling;

/// <summary>Records another .NET process with EventPipe's sample profiler.</summary>
public static class Profiler
{
    /// <summary>
    /// Method names come from the rundown that ends the session, so the runtime's own events can stay off.
    /// </summary>
    private static readonly EventPipeProvider[] Providers =
    [
        new("Microsoft-DotNETCore-SampleProfiler", EventLevel.Informational),
    ];

    /// <summary>A stopped process accepts the connection and never answers.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <summary>
    /// Records while <paramref name="work"/> runs, and writes a file for speedscope. Waiting threads are left out of
    /// both.
    /// </summary>
    /// <returns>Hottest first, by their own time.</returns>
    /// <exception cref="InputException">
    /// The process is not .NET, has diagnostics switched off, or ended while it was recorded.
    /// </exception>
    public static async Task<IReadOnlyList<HotMethod>> RecordAsync(
        int processId,
        Func<Task> work,
        string speedscopePath,
        CancellationToken cancellation
    )
    {
        var scratch = Directory.CreateTempSubdirectory("flydiag-profile-");
        try
        {
            var trace = Path.Combine(scratch.FullName, "profile.nettrace");
            await CaptureAsync(processId, work, trace, cancellation);
            var stacks = RunningStacks.Read(trace);
            SpeedscopeFile.Write(speedscopePath, stacks);
            return HotMethod.Rank(stacks);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static async Task CaptureAsync(int processId, Func<Task> work, string trace, CancellationToken cancellation)
    {
        await using var file = File.Create(trace);
        EventPipeSession? started = null;
        await AskAsync(
            async deadline =>
                started = await new DiagnosticsClient(processId).StartEventPipeSessionAsync(
                    Providers,
                    requestRundown: true,
                    token: deadline
                ),
            $"process {processId} cannot be profiled: it is not a running .NET process, "
                + "or its diagnostics are switched off",
            cancellation
        );

        // Closing the stream ends the session in the other process too, should the work fail.
        using var session = started!;
        var copying = session.EventStream.CopyToAsync(file, cancellation);
        await work();
        await AskAsync(
            deadline => Task.WhenAll(session.StopAsync(deadline), copying).WaitAsync(deadline),
            $"process {processId} ended or hung while it was profiled",
            cancellation
        );
    }

    private static async Task AskAsync(
        Func<CancellationToken, Task> request,
        string failure,
        CancellationToken cancellation
    )
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(Patience);
        try
        {
            await request(deadline.Token);
        }
        catch (Exception cause)
            when (cause
                    is DiagnosticsClientException
                        or EndOfStreamException
                        or TimeoutException
                        or System.Net.Sockets.SocketException
                || (cause is OperationCanceledException && !cancellation.IsCancellationRequested)
            )
        {
            throw new InputException(failure, cause);
        }
    }
}
