using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Comparing;

/// <param name="Culprit">An index into the commits; null where no single one is to blame.</param>
/// <param name="Suspects">The commits that remain in doubt.</param>
internal sealed record BisectionOutcome(
    int? Culprit,
    IReadOnlyList<int> Suspects,
    string Reason,
    ComparisonResult? Confirmation = null
);

/// <summary>
/// Searches a line of commits, from a good one at index 0 to a bad one at the end, for the one that slowed or broke a
/// case.
/// </summary>
/// <param name="overall">The last commit against the first: slower, or failed at the last.</param>
/// <param name="compare">Measures the commit at the second index against that at the first.</param>
internal sealed class Bisection(
    int commitCount,
    ComparisonResult overall,
    Func<int, int, Task<ComparisonResult>> compare
)
{
    /// <summary>A commit that is probably the last good one, and so is tried first.</summary>
    public int? Hint { get; init; }

    /// <summary>For the likeliest commit against its parent, if that is to be measured more finely.</summary>
    public Func<int, int, Task<ComparisonResult>>? Confirm { get; init; }

    /// <summary>
    /// Half of the slowdown, as a factor. A commit past it counts as bad, and a culprit must account for as much.
    /// </summary>
    private double Halfway => Math.Sqrt(overall.Ratio!.Median);

    /// <summary>The base answers, and the head builds but hangs, crashes or is wrong.</summary>
    public static bool IsBreakage(ComparisonResult result) =>
        result is { BaseStatus: CaseStatus.Ok, HeadStatus: not (CaseStatus.Ok or CaseStatus.Unbuilt) };

    public async Task<BisectionOutcome> RunAsync()
    {
        var (good, bad) = (0, commitCount - 1);
        HashSet<int> untestable = [];
        while (NextBetween(good, bad, untestable) is { } middle)
        {
            // Always against the good end, so that every ratio is on the scale of the overall one.
            switch (IsBad(await compare(0, middle)))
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

        var suspects = Enumerable.Range(good + 1, bad - good).ToList();
        if (suspects.Count > 1)
        {
            var reason = IsBreakage(overall)
                ? "the failure begins among commits that do not build"
                : "the slowdown lies among commits that do not build or answer";
            return new BisectionOutcome(null, suspects, reason);
        }

        var confirmation = commitCount == 2 ? overall : await (Confirm ?? compare)(good, bad);
        return DoubtOf(confirmation) is { } doubt
            ? new(null, suspects, doubt, confirmation)
            : new(
                bad,
                suspects,
                IsBreakage(overall) ? "it fails where its parent answers" : "it is slower than its parent",
                confirmation
            );
    }

    private int? NextBetween(int good, int bad, HashSet<int> untestable) =>
        Enumerable
            .Range(good + 1, bad - good - 1)
            .Except(untestable)
            .OrderBy(index => index != Hint)
            .ThenBy(index => Math.Abs((2 * index) - good - bad))
            .Cast<int?>()
            .FirstOrDefault();

    private bool? IsBad(ComparisonResult result) =>
        IsBreakage(overall) && IsBreakage(result) ? true
        : result.Ratio is not { } ratio ? null
        : !IsBreakage(overall) && ratio.Median >= Halfway;

    private string? DoubtOf(ComparisonResult confirmation) =>
        IsBreakage(overall) ? (IsBreakage(confirmation) ? null : "the failure does not come every time")
        : confirmation.Verdict != Verdict.Slower ? "the likeliest commit is not clearly slower than its parent"
        : confirmation.Ratio!.High < Halfway
            ? "the slowdown is spread over several commits; this one explains less than half"
        : null;
}
