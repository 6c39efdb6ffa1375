using System.Diagnostics;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// Measures subjects of one language against each other, launch by launch. The results of finished cases remain
/// available after a cancellation.
/// </summary>
public sealed class PairedSampler(IReadOnlyList<Subject> subjects, SamplingPlan plan)
{
    /// <summary>
    /// A launch warms up on the case nearest this size: large enough to reach all of a compiler, small enough to repeat
    /// often.
    /// </summary>
    private const double WarmupLines = 1000;

    private readonly SubjectRunner[] runners =
    [
        .. subjects.Select(subject => new SubjectRunner(subject, plan.TraceDirectory)),
    ];

    public int Launches { get; private set; }

    /// <summary>Called before each case, with the number of the launch (0-based).</summary>
    public Action<int, Case>? Starting { get; init; }

    /// <summary>Called with progress messages during a soak.</summary>
    internal Action<string>? Note { get; init; }

    public IEnumerable<SubjectInfo> Subjects =>
        runners.Select(runner => plan.StartTogether ? runner.Info with { StartupMs = [] } : runner.Info);

    /// <summary>The runners, in the order of the subjects.</summary>
    internal IReadOnlyList<SubjectRunner> Runners => runners;

    /// <summary>
    /// Returns a case's results in the order of the subjects. A subject that never reached the case has none.
    /// </summary>
    public IEnumerable<CaseResult> ResultsOf(Case measured) =>
        runners.Select(runner => runner.ResultOf(measured)).OfType<CaseResult>();

    /// <summary>Starts a new process of every subject, and samples it on the cases that it has not failed.</summary>
    public Task LaunchAsync(IReadOnlyList<Case> cases, CancellationToken cancellation) =>
        LaunchAsync(
            [.. cases.Select(measured => new CaseRequest(measured, runners, plan))],
            measured => Starting?.Invoke(Launches, measured),
            timeLimit: null,
            cancellation
        );

    /// <param name="timeLimit">The time after which no further case is begun. The first case always runs.</param>
    internal async Task<LaunchTimes> LaunchAsync(
        IReadOnlyList<CaseRequest> requests,
        Action<Case> starting,
        TimeSpan? timeLimit,
        CancellationToken cancellation
    )
    {
        var clock = Stopwatch.StartNew();
        Dictionary<string, TimeSpan> roundTimes = [];
        try
        {
            foreach (var (measured, wanted, casePlan) in InLaunchOrder(requests))
            {
                if (roundTimes.Count > 0 && clock.Elapsed > timeLimit)
                {
                    break;
                }

                starting(measured);
                var sampler = new CaseSampler(measured, Launches, casePlan, RuleFor(measured, casePlan));
                await sampler.RunAsync(
                    [.. wanted.Where(runner => runner.SamplesOf(measured).Failure is null)],
                    cancellation
                );
                roundTimes[measured.Name] = sampler.RoundTime;
            }

            await Task.WhenAll(runners.Select(runner => runner.ShutDownAsync(cancellation)));
        }
        finally
        {
            await Task.WhenAll(runners.Select(runner => runner.DisposeAsync().AsTask()));
        }

        return new LaunchTimes(Launches++, clock.Elapsed, roundTimes);
    }

    private IStoppingRule RuleFor(Case measured, SamplingPlan casePlan)
    {
        if (casePlan.IsRough)
        {
            return new RoughRounds(casePlan);
        }

        return ScenarioCatalog.Of(measured.Scenario).OwnStoppingRule(Note) ?? new PlannedRounds(casePlan);
    }

    /// <summary>
    /// Puts the warm-up case first, and the others from small to large. A heap rarely shrinks, so a small case that
    /// followed a large one would be reported with the large one's peak memory.
    /// </summary>
    private static IEnumerable<CaseRequest> InLaunchOrder(IReadOnlyList<CaseRequest> requests)
    {
        var warmup = requests.MinBy(request => Math.Abs(Math.Log((request.Case.Document.LineCount + 1) / WarmupLines)));
        return requests
            .OrderBy(request => !ReferenceEquals(request, warmup))
            .ThenBy(request => request.Case.Document.LineCount);
    }
}

/// <summary>A case to sample in one launch, with the subjects that take part and the plan for its rounds.</summary>
internal sealed record CaseRequest(Case Case, IReadOnlyList<SubjectRunner> Runners, SamplingPlan Plan);

/// <summary>How long a launch and its rounds took, from which later launches are planned.</summary>
/// <param name="RoundTimes">The wall time of one round, by the name of each case that was reached.</param>
internal sealed record LaunchTimes(int Launch, TimeSpan Elapsed, IReadOnlyDictionary<string, TimeSpan> RoundTimes);
