using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Comparing;

/// <summary>
/// Searches a line of commits, from the one before a change at index 0 to one after it at the end, for where half of
/// the change has happened.
/// </summary>
/// <param name="whole">The last commit against the first: moved either way, or failed at the last.</param>
/// <param name="againstFirst">Measures the commit at an index; null where that gives no verdict.</param>
internal sealed class Bisection(int commitCount, MetricVerdict whole, Func<int, Task<MetricVerdict?>> againstFirst)
{
    /// <summary>A commit that is probably the last one before the change, and so is tried first.</summary>
    public int? Hint { get; init; }

    /// <summary>With the real steps, which only have to tell which side of halfway a commit is on.</summary>
    public static Bisection Along(
        CommitLine line,
        MetricVerdict whole,
        IRevisionComparer comparer,
        ComparisonOptions options,
        IProgressListener progress,
        string? hint,
        CancellationToken cancellation
    )
    {
        return new Bisection(line.Count, whole, StepAsync) { Hint = line.IndexOf(hint) };

        async Task<MetricVerdict?> StepAsync(int index)
        {
            var comparison = await comparer.CompareAsync(
                await line.AtAsync(0, cancellation),
                await line.AtAsync(index, cancellation),
                [.. whole.Covers],
                options.ForStepTowards(whole),
                cancellation
            );
            var step = comparison.Failures.FirstOrDefault() ?? comparison.Like(whole);
            progress.Note(
                step is { Verdict: not Verdict.Failed } ? $"  {VerdictWording.Full(step)}"
                : whole.IsBreakage && step is { IsBreakage: true } ? $"  {step.Detail}"
                : $"  stepped over: {step?.Detail ?? "it cannot take part"}"
            );
            return step;
        }
    }

    /// <summary>The last commit before that, and the first after. Those between them do not build or answer.</summary>
    public async Task<(int Good, int Bad)> RunAsync()
    {
        var (good, bad) = (0, commitCount - 1);
        HashSet<int> untestable = [];
        while (NextBetween(good, bad, untestable) is { } middle)
        {
            // Always against the first, so that every ratio is on the scale of the whole.
            switch (IsPast(await againstFirst(middle)))
            {
                case true:
                    bad = middle;
                    break;
                case false:
                    good = middle;
                    break;
                default:
                    untestable.Add(middle);
                    break;
            }
        }

        return (good, bad);
    }

    /// <summary>Why a commit cannot be blamed for the whole; null if it can.</summary>
    /// <param name="step">That commit against its parent.</param>
    public static string? DoubtOf(MetricVerdict whole, MetricVerdict? step)
    {
        if (whole.IsBreakage)
        {
            return step is { IsBreakage: true } ? null : "the failure does not come every time";
        }

        var direction = whole.Effect!.Median > 1 ? Verdict.Slower : Verdict.Faster;
        return step?.Verdict != direction
                ? $"the likeliest commit is not clearly {ResultJson.NameOf(direction)} than its parent"
            : Math.Max(ShareOf(step.Effect!.Low, whole), ShareOf(step.Effect.High, whole)) < 0.5
                ? "the change is spread over several commits; this one explains less than half"
            : null;
    }

    /// <summary>Of the whole change, which is 1.</summary>
    public static double ShareOf(double ratio, MetricVerdict whole) => Math.Log(ratio) / Math.Log(whole.Effect!.Median);

    private int? NextBetween(int good, int bad, HashSet<int> untestable) =>
        Enumerable
            .Range(good + 1, bad - good - 1)
            .Except(untestable)
            .OrderBy(index => index != Hint)
            .ThenBy(index => Math.Abs((2 * index) - good - bad))
            .Cast<int?>()
            .FirstOrDefault();

    private bool? IsPast(MetricVerdict? step) =>
        whole.IsBreakage && step is { IsBreakage: true } ? true
        : step is not { Verdict: not Verdict.Failed, Effect: { } effect } ? null
        : !whole.IsBreakage && ShareOf(effect.Median, whole) >= 0.5;
}
