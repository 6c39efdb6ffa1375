using System.Diagnostics.Tracing;
using FlyDiag.Input;
using Microsoft.Diagnostics.NETCore.Client;

namespace FlyDiag.Profiling;

/// <summary>Records a .NET process with EventPipe's sample profiler.</summary>
internal sealed class EventPipeRecorder(int processId) : IRecorder
{
    /// <summary>
    /// The sample profiler is the only provider. Method names come from the rundown that ends the session, so the
    /// runtime's own events can stay off.
    /// </summary>
    private static readonly EventPipeProvider[] Providers =
    [
        new("Microsoft-DotNETCore-SampleProfiler", EventLevel.Informational),
    ];

    /// <summary>
    /// The time limit for a request, which is needed because a stopped process accepts the connection and never
    /// answers.
    /// </summary>
    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(60);

    public async Task<List<StackSample>> RecordAsync(Func<Task> work, string scratch, CancellationToken cancellation)
    {
        var trace = Path.Combine(scratch, "profile.nettrace");
        await CaptureAsync(work, trace, cancellation);
        return RunningStacks.Read(trace);
    }

    private async Task CaptureAsync(Func<Task> work, string trace, CancellationToken cancellation)
    {
        await using var file = File.Create(trace);
        EventPipeSession? started = null;
        await RequestAsync(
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

        // If the work fails, disposing the session closes its stream, which ends the session in the other process too.
        using var session = started!;
        var copying = session.EventStream.CopyToAsync(file, cancellation);
        await work();
        await RequestAsync(
            deadline => Task.WhenAll(session.StopAsync(deadline), copying).WaitAsync(deadline),
            $"process {processId} ended or hung while it was profiled",
            cancellation
        );
    }

    private static async Task RequestAsync(
        Func<CancellationToken, Task> request,
        string failureMessage,
        CancellationToken cancellation
    )
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(RequestTimeout);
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
            throw new InputException(failureMessage, cause);
        }
    }
}
