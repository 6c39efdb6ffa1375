using System.Diagnostics;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// Measures subjects of one language against each other, launch by launch. What is finished survives a cancellation.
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

    /// <summary>Called with the launch, from 0, before each case.</summary>
    public Action<int, Case>? Starting { get; init; }

    /// <summary>Told how far a long session has come.</summary>
    internal Action<string>? Note { get; init; }

    public IEnumerable<SubjectInfo> Subjects =>
        runners.Select(runner => plan.StartTogether ? runner.Info with { StartupMs = [] } : runner.Info);

    /// <summary>In the subjects' order.</summary>
    internal IReadOnlyList<SubjectRunner> Runners => runners;

    /// <summary>In the subjects' order; none for a subject that never reached the case.</summary>
    public IEnumerable<CaseResult> ResultsOf(Case measured) =>
        runners.Select(runner => runner.ResultOf(measured)).OfType<CaseResult>();

    /// <summary>Starts every subject afresh and takes it through the cases that it has not failed.</summary>
    public Task LaunchAsync(IReadOnlyList<Case> cases, CancellationToken cancellation) =>
        LaunchAsync(
            [.. cases.Select(measured => new CaseRequest(measured, runners, plan))],
            measured => Starting?.Invoke(Launches, measured),
            timeLimit: null,
            cancellation
        );

    /// <param name="timeLimit">No case but the first begins after this.</param>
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

        return measured.Needs.IsLongSession ? new LongSession(Note) : new PlannedRounds(casePlan);
    }

    /// <summary>
    /// After the warm-up case, small to large: a heap rarely shrinks, and would lend a large case's peak memory to a
    /// small one.
    /// </summary>
    private static IEnumerable<CaseRequest> InLaunchOrder(IReadOnlyList<CaseRequest> requests)
    {
        var warmup = requests.MinBy(request => Math.Abs(Math.Log((request.Case.Document.LineCount + 1) / WarmupLines)));
        return requests
            .OrderBy(request => !ReferenceEquals(request, warmup))
            .ThenBy(request => request.Case.Document.LineCount);
    }
}

/// <summary>Who takes turns on a case in one launch, and for how long.</summary>
internal sealed record CaseRequest(Case Case, IReadOnlyList<SubjectRunner> Runners, SamplingPlan Plan);

/// <param name="RoundTimes">By the name of each case that was reached.</param>
internal sealed record LaunchTimes(int Launch, TimeSpan Elapsed, IReadOnlyDictionary<string, TimeSpan> RoundTimes);
