using FlyDiag.Measuring.Requests;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// What an inspection found out about a subject's behaviour. After a failure, only <paramref name="Info"/> may be
/// known.
/// </summary>
/// <param name="NamesErrors">Whether the subject's error message quotes an undefined name.</param>
public sealed record Inspection(
    SubjectInfo Info,
    SubjectFailure? Failure,
    bool SendsVersions = false,
    bool HasEndSignal = false,
    bool NamesErrors = false
)
{
    /// <summary>The names of the requests that the subject offers.</summary>
    public IReadOnlyList<string> Requests { get; init; } = [];
}

/// <summary>
/// Warms one subject up on one case outside any measurement, for the <c>doctor</c> command or a profiler.
/// </summary>
public static class Inspector
{
    /// <param name="work">
    /// Called with the warm subject's process id, and a function that runs the scenario once.
    /// </param>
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

    /// <summary>
    /// Runs each case once, and returns for each its failure, or null if it succeeded. If the first case fails, other
    /// than as unsupported, the rest are not run and get the same failure.
    /// </summary>
    /// <param name="warn">Called with a warning for each file that has many errors before the edit.</param>
    internal static async Task<List<SubjectFailure?>> TryAsync(
        Subject subject,
        IEnumerable<Case> cases,
        Action<string> warn,
        CancellationToken cancellation
    )
    {
        // The times are not used, so there is no need to wait for a second phase of diagnostics.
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
            // Each further case would only wait for the same failure as the first.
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
                // The priming has already run the scenario, unless the subject is known to load before it answers.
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
