using System.Diagnostics;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;

namespace FlyDiag.Workflows.Running;

/// <summary>
/// Spends a comparison's budget: on counts, then on checking them against time, then on the timed cases.
/// </summary>
internal sealed class BudgetSpending(
    WorkCounting counting,
    IReadOnlyList<SubjectEvidence> subjects,
    Judge judge,
    ComparisonOptions options,
    IProgressListener progress
)
{
    /// <summary>
    /// The share of the budget that counting may use. Slow counting must not leave the times undecided, or the counts
    /// unchecked.
    /// </summary>
    private const double CountingShare = 0.5;

    private readonly List<TimeCheck> checks = [.. subjects.Select(subject => new TimeCheck(subject, judge, options))];

    private bool HasTimedCases =>
        subjects.Any(subject =>
            subject.Cases.Any(evidence => evidence.Failure is null && subject.Watches(evidence, counted: false))
        );

    public async Task RunAsync(
        IEnumerable<(Participant Base, Participant Head, SubjectEvidence Evidence)> compared,
        CancellationToken cancellation
    )
    {
        var clock = Stopwatch.StartNew();
        var forCounting = options.Budget * CountingShare;
        await counting.CompareAsync(compared, judge, forCounting, cancellation);

        // The smallest case is counted to the end, and may overrun the share for counting. That overrun is not deducted
        // from the budget for timing.
        var forTimes = options.Budget - (clock.Elapsed < forCounting ? clock.Elapsed : forCounting);
        clock.Restart();
        foreach (var check in checks.Where(check => check.Cases.Count > 0))
        {
            progress.Note($"  checking the counts of {check.Subject.Subject} against time");
            await check.ReadRoughlyAsync(forTimes - clock.Elapsed, cancellation);
        }

        foreach (var check in checks.Where(check => check.Disagreeing.Count > 0))
        {
            progress.Note(
                $"  timing {check.Subject.Subject} where the rough reading disagrees with the count: "
                    + Wording.List(check.Disagreeing)
            );
            await check.TimeAsync(forTimes - clock.Elapsed, cancellation);
        }

        await TimeAsync(clock.Elapsed < forTimes ? forTimes - clock.Elapsed : TimeSpan.Zero, cancellation);
    }

    /// <summary>
    /// Adds the results of these subjects' checks against time to the comparison, and lets time decide where it
    /// disagrees with a count.
    /// </summary>
    public PairedComparison CheckAgainstTime(PairedComparison comparison, IReadOnlyList<SubjectEvidence> compared) =>
        CountsAgainstTime.Reconcile(
            checks
                .Where(check => compared.Contains(check.Subject))
                .Aggregate(comparison, (result, check) => check.AddTo(result))
        );

    private async Task TimeAsync(TimeSpan left, CancellationToken cancellation)
    {
        if (HasTimedCases)
        {
            progress.Note($"  timing for up to {Wording.Wait(left)}, or until all is decided");
        }

        var scheduler = new ComparisonScheduler(options with { Budget = left }, judge)
        {
            Overrunning = time =>
                progress.Note($"  a verdict needs two launches, which will take about {Wording.Wait(time)}"),
        };
        await scheduler.RunAsync(subjects, cancellation);
    }
}
