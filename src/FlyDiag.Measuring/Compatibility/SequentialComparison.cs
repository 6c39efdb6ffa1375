using FlyDiag.Measuring.Comparing;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Sampling;

/// <summary>The settings of a <see cref="SequentialComparison"/>.</summary>
/// <param name="Threshold">The smallest change that matters, as a fraction.</param>
/// <param name="Budget">The time that sampling may take. Only the first two launches may overrun it.</param>
/// <param name="Cases">
/// The number of combinations of subject and case in the whole comparison. The verdicts are corrected for making that
/// many tests.
/// </param>
public sealed record ComparisonPlan(double Threshold, TimeSpan Budget, int Cases, string? TraceDirectory = null);

/// <summary>
/// Measures one subject at two revisions, launch after launch, until each case is decided or the time is spent.
/// </summary>
public static class SequentialComparison
{
    /// <param name="starting">Called before each case, with the number of the launch (0-based).</param>
    public static async Task<IReadOnlyList<ComparisonResult>> RunAsync(
        Subject before,
        Subject after,
        IReadOnlyList<Case> cases,
        ComparisonPlan plan,
        Action<int, Case> starting,
        CancellationToken cancellation
    )
    {
        if (cases.Count == 0)
        {
            return [];
        }

        var sampler = new PairedSampler(
            [before with { Name = $"{before.Name} base" }, after with { Name = $"{after.Name} head" }],
            SamplingPlan.Quick with
            {
                TraceDirectory = plan.TraceDirectory,
            }
        );
        var source = new RunnerPairSource(
            [new RunnerPair(sampler, sampler.Runners[0], sampler.Runners[1], cases)],
            starting
        );
        var watched =
            from measured in cases
            from metric in MetricCatalog.TimedHeadlines
            select new CaseMetric(new CaseId(after.Name, measured.Name), metric.Name);
        var evidence = new SubjectEvidence([.. watched], source);
        var options = new ComparisonOptions(plan.Threshold, plan.Budget);
        var judge = new Judge(options, subjects: 1, plan.Cases);
        await new ComparisonScheduler(options, judge).RunAsync([evidence], cancellation);
        return ComparisonFormat.Write(judge.Compare(CommitInfo.None, CommitInfo.None, [evidence])).Results;
    }

    /// <summary>
    /// Returns a failed result for both metrics of a case that could not be measured on one revision.
    /// </summary>
    public static IEnumerable<ComparisonResult> Failed(
        string subject,
        Case measured,
        string side,
        SubjectFailure failure
    ) =>
        Enum.GetValues<Metric>()
            .Select(metric => new ComparisonResult(subject, measured.Name, metric, Verdict.Failed)
            {
                Detail = $"{side} {ResultJson.NameOf(failure.Status)}: {failure.Detail}",
                StderrTail = failure.StderrTail,
            });
}
