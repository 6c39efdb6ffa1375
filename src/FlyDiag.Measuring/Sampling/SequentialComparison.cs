using System.Diagnostics;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Sampling;

/// <param name="Threshold">The smallest change that matters, as a fraction.</param>
/// <param name="Budget">No further launch begins after this long.</param>
/// <param name="Cases">
/// How many pairs of subject and case the whole comparison has; its verdicts are corrected for that.
/// </param>
public sealed record ComparisonPlan(double Threshold, TimeSpan Budget, int Cases, string? TraceDirectory = null);

/// <summary>
/// Measures one subject at two revisions, launch after launch, until each case is decided or the time is spent.
/// </summary>
public static class SequentialComparison
{
    private const int LeastLaunches = 2;
    private const int MostRounds = 200;

    /// <summary>
    /// A case's share of the budget is cut for four launches of two subjects. Past about a launch's own cost, a fresh
    /// launch tells more than further rounds.
    /// </summary>
    private const double SharesPerCase = 8,
        ShortestShareSeconds = 1,
        LongestShareSeconds = 6;

    private static readonly Metric[] Metrics = [Metric.First, Metric.Total];

    /// <param name="starting">Called with the launch, from 0, before each case.</param>
    public static async Task<IReadOnlyList<ComparisonResult>> RunAsync(
        Subject before,
        Subject after,
        IReadOnlyList<Case> cases,
        ComparisonPlan plan,
        Action<int, Case> starting,
        CancellationToken cancellation
    )
    {
        var comparisons = plan.Cases * Metrics.Length;
        var leastRounds =
            (Medians.ValuesNeeded(Verdicts.Confidence(comparisons, look: 1)) + LeastLaunches - 1) / LeastLaunches;
        var share = TimeSpan.FromSeconds(
            Math.Clamp(
                plan.Budget.TotalSeconds / cases.Count / SharesPerCase,
                ShortestShareSeconds,
                LongestShareSeconds
            )
        );
        var sampling = new SamplingPlan(LeastLaunches, leastRounds, MostRounds, share)
        {
            Precision = plan.Threshold / 2,
            StartTogether = true,
            TraceDirectory = plan.TraceDirectory,
        };
        var sampler = new PairedSampler(
            [before with { Name = $"{before.Name} base" }, after with { Name = $"{after.Name} head" }],
            sampling
        )
        {
            Starting = starting,
        };

        var results = new Dictionary<string, ComparisonResult[]>();
        var undecided = cases;
        for (
            var spent = Stopwatch.StartNew();
            undecided.Count > 0 && (sampler.Launches < LeastLaunches || spent.Elapsed < plan.Budget);

        )
        {
            await sampler.LaunchAsync(undecided, cancellation);
            var confidence = Verdicts.Confidence(comparisons, look: Math.Max(1, sampler.Launches - LeastLaunches + 1));
            foreach (var measured in undecided)
            {
                var sides = sampler.ResultsOf(measured).ToArray();
                results[measured.Name] =
                [
                    .. Metrics.Select(metric =>
                        Judge(after.Name, sides[0], sides[1], metric, plan.Threshold, confidence)
                    ),
                ];
            }

            undecided = [.. undecided.Where(measured => results[measured.Name].Any(NeedsAnotherLaunch))];
        }

        return [.. cases.SelectMany(measured => results[measured.Name])];

        bool NeedsAnotherLaunch(ComparisonResult result) =>
            result.Verdict == Verdict.Unclear || (sampler.Launches < LeastLaunches && result.Verdict != Verdict.Failed);
    }

    /// <summary>Both metrics of a case on which a revision has no time.</summary>
    public static IEnumerable<ComparisonResult> Failed(
        string subject,
        Case measured,
        string side,
        SubjectFailure failure
    ) => Metrics.Select(metric => Failed(subject, measured.Name, metric, side, failure));

    private static ComparisonResult Failed(
        string subject,
        string caseName,
        Metric metric,
        string side,
        SubjectFailure failure
    ) =>
        new(subject, caseName, metric, Verdict.Failed)
        {
            Detail = $"{side} {ResultJson.NameOf(failure.Status)}: {failure.Detail}",
            StderrTail = failure.StderrTail,
        };

    private static ComparisonResult Judge(
        string subject,
        CaseResult before,
        CaseResult after,
        Metric metric,
        double threshold,
        double confidence
    )
    {
        foreach (var (side, result) in new[] { ("head", after), ("base", before) })
        {
            if (result.Status != CaseStatus.Ok)
            {
                return Failed(
                    subject,
                    result.Case,
                    metric,
                    side,
                    new SubjectFailure(result.Status, result.Detail ?? "", result.StderrTail)
                );
            }
        }

        var pairs = PairedRatios.Of(after, before, metric);
        var (verdict, ratio) = Verdicts.Decide(pairs, threshold, confidence);
        string?[] remarks =
        [
            metric == Metric.Total && verdict is Verdict.Slower or Verdict.Faster
                ? PhaseShift.Describe(before.Attribution, after.Attribution, verdict)
                : null,
            before.Unsettled || after.Unsettled ? "times were still falling" : null,
        ];
        return new ComparisonResult(subject, after.Case, metric, verdict)
        {
            Ratio = ratio,
            BaseMs = before.Of(metric),
            HeadMs = after.Of(metric),
            Pairs = pairs.Count,
            Detail = string.Join("; ", remarks.OfType<string>()) is { Length: > 0 } detail ? detail : null,
        };
    }
}
