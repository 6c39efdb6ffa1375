using FlyDiag.Measuring.Requests;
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
)
{
    /// <summary>The names of the requests that it offers.</summary>
    public IReadOnlyList<string> Requests { get; init; } = [];
}

/// <summary>Warms one subject up on one case outside any measurement, for a check-up or a profiler.</summary>
public static class Inspector
{
    /// <param name="work">Is given the warm subject's process id, and a way to play the scenario once.</param>
    public static Task<Inspection> InspectAsync(
        Subject subject,
        Case inspected,
        string? traceDirectory,
        Func<int, Func<Task>, Task> work,
        CancellationToken cancellation
    ) => InspectAsync(subject, inspected, traceDirectory, warm => work(warm.ProcessId, warm.SampleAsync), cancellation);

    internal static async Task<Inspection> InspectAsync(
        Subject subject,
        Case inspected,
        string? traceDirectory,
        Func<WarmSubject, Task> work,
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

        var capabilities = runner.Session.Client.Traits.Capabilities;
        runner.ReadPeakMemory(inspected);
        await runner.ShutDownAsync(cancellation);
        var last = taken[^1].Observation;
        var offered = RequestCatalog.Of(RequestCatalog.Names).Where(request => request.IsOfferedIn(capabilities));
        return new Inspection(runner.Info, null, last.WasVersioned, last.HasEnded, last.Expectation.ByName)
        {
            Requests = [.. offered.Select(request => request.Name)],
        };

        async Task WarmUpAndWorkAsync()
        {
            while (runner.WarmedUp is null)
            {
                await SampleAsync();
                runner.JudgeWarmup(taken, isRough: false);
            }

            await work(new WarmSubject(runner.Session.Process, async () =>
                {
                    await SampleAsync();
                    return taken[^1].Observation;
                }));
        }

        async Task SampleAsync() =>
            taken.Add(new TakenSample(Launch: 0, taken.Count, Turn: 0, await driver.SampleAsync(cancellation)));
    }

    /// <summary>Plays each case once, unless the first fails. Gives its failure, or null where it went well.</summary>
    /// <param name="warn">Is told of each file that has many errors before the edit.</param>
    internal static async Task<List<SubjectFailure?>> TryAsync(
        Subject subject,
        IEnumerable<Case> cases,
        Action<string> warn,
        CancellationToken cancellation
    )
    {
        // No time is kept, so no second phase is waited for.
        await using var runner = new SubjectRunner(
            subject with
            {
                StartupDocument = null,
                Times = subject.Times with { Patience = subject.Times.Quiet },
            },
            traceDirectory: null
        );
        List<SubjectFailure?> failures = [];
        foreach (var tried in cases)
        {
            // Each further case would wait for the same failure.
            if (failures is [{ Status: not CaseStatus.Unsupported } first, ..])
            {
                failures.Add(first);
                continue;
            }

            var driver = await runner.BeginAsync(tried, cancellation);
            if (driver is not null)
            {
                driver.Profile.WasReviewed = true;
                await runner.TryAsync(tried, PlayAsync, cancellation);
            }

            failures.Add(runner.SamplesOf(tried).Failure);

            async Task PlayAsync()
            {
                // The priming has played it already, unless its first list could be believed.
                var total = subject.Guarantees.LoadsBeforeAnswering
                    ? (await driver.SampleAsync(cancellation)).Total
                    : driver.Settled!.Total;
                await driver.CloseAsync([total], cancellation);
            }
        }

        await runner.ShutDownAsync(cancellation);
        foreach (var warning in runner.FileWarnings)
        {
            warn(warning);
        }

        return failures;
    }
}
