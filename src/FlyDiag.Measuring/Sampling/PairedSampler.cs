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

    public IEnumerable<SubjectInfo> Subjects =>
        runners.Select(runner => plan.StartTogether ? runner.Info with { StartupMs = [] } : runner.Info);

    /// <summary>In the subjects' order; none for a subject that never reached the case.</summary>
    public IEnumerable<CaseResult> ResultsOf(Case measured) =>
        runners.Select(runner => runner.SamplesOf(measured).Summarize(runner.Subject, measured)).OfType<CaseResult>();

    /// <summary>Starts every subject afresh and takes it through the cases that it has not failed.</summary>
    public async Task LaunchAsync(IReadOnlyList<Case> cases, CancellationToken cancellation)
    {
        try
        {
            foreach (var measured in InLaunchOrder(cases))
            {
                Starting?.Invoke(Launches, measured);
                await new CaseSampler(measured, Launches, plan).RunAsync(
                    [.. runners.Where(runner => runner.SamplesOf(measured).Failure is null)],
                    cancellation
                );
            }

            await Task.WhenAll(runners.Select(runner => runner.ShutDownAsync(cancellation)));
            Launches++;
        }
        finally
        {
            await Task.WhenAll(runners.Select(runner => runner.DisposeAsync().AsTask()));
        }
    }

    /// <summary>
    /// After the warm-up case, small to large: a heap rarely shrinks, and would lend a large case's peak memory to a
    /// small one.
    /// </summary>
    private static IEnumerable<Case> InLaunchOrder(IReadOnlyList<Case> cases)
    {
        var warmup = cases.MinBy(measured => Math.Abs(Math.Log((measured.Document.LineCount + 1) / WarmupLines)));
        return cases
            .OrderBy(measured => !ReferenceEquals(measured, warmup))
            .ThenBy(measured => measured.Document.LineCount);
    }
}
