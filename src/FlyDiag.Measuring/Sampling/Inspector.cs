using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Sampling;

/// <summary>How a subject behaves. After a failure, only <paramref name="Info"/> may be known.</summary>
/// <param name="NamesErrors">Its message quotes an undefined name.</param>
public sealed record Inspection(
    SubjectInfo Info,
    SubjectFailure? Failure,
    bool SendsVersions = false,
    bool HasEndSignal = false,
    bool NamesErrors = false
);

/// <summary>Warms one subject up on one case outside any measurement, for a check-up or a profiler.</summary>
public static class Inspector
{
    /// <param name="work">Is given the warm subject's process id, and a way to play the scenario once.</param>
    public static async Task<Inspection> InspectAsync(
        Subject subject,
        Case inspected,
        string? traceDirectory,
        Func<int, Func<Task>, Task> work,
        CancellationToken cancellation
    )
    {
        await using var runner = new SubjectRunner(subject, traceDirectory);
        List<TakenSample> taken = [];
        if (
            await runner.BeginAsync(inspected, cancellation) is not { } driver
            || !await runner.TryAsync(inspected, WarmUpAndWorkAsync, cancellation)
        )
        {
            return new Inspection(runner.Info, runner.SamplesOf(inspected).Failure);
        }

        runner.ReadPeakMemory();
        await runner.ShutDownAsync(cancellation);
        var last = taken[^1].Observation;
        return new Inspection(
            runner.Info,
            null,
            last.WasVersioned,
            runner.Session.HasEndSignal,
            last.Expectation.ByName
        );

        async Task WarmUpAndWorkAsync()
        {
            while (runner.WarmedUp is null)
            {
                await SampleAsync();
                runner.JudgeWarmup(taken);
            }

            await work(runner.Session.Process.Id, SampleAsync);
        }

        async Task SampleAsync() =>
            taken.Add(
                new TakenSample(Launch: 0, taken.Count, Turn: 0, await driver.SampleAsync(Marker.New(), cancellation))
            );
    }
}
