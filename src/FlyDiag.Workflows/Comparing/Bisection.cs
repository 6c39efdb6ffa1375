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
/// Searches a line of commits, from a good one at index 0 to a bad one at the end, for the one that slowed a case.
/// </summary>
/// <param name="compare">Measures the commit at the second index against that at the first.</param>
internal sealed class Bisection(
    int commitCount,
    ComparisonResult overall,
    Func<int, int, Task<ComparisonResult>> compare
)
{
    /// <summary>
    /// Half of the slowdown, as a factor. A commit past it counts as bad, and a culprit must account for as much.
    /// </summary>
    private readonly double halfway = Math.Sqrt(overall.Ratio!.Median);

    public async Task<BisectionOutcome> RunAsync()
    {
        var (good, bad) = (0, commitCount - 1);
        HashSet<int> broken = [];
        while (
            Enumerable
                .Range(good + 1, bad - good - 1)
                .Except(broken)
                .OrderBy(index => Math.Abs((2 * index) - good - bad))
                .ToList()
                is [var middle, ..]
        )
        {
            // Always against the good end, so that every ratio is on the scale of the overall one.
            if ((await compare(0, middle)).Ratio is not { } ratio)
            {
                broken.Add(middle);
            }
            else
            {
                (good, bad) = ratio.Median >= halfway ? (good, middle) : (middle, bad);
            }
        }

        var suspects = Enumerable.Range(good + 1, bad - good).ToList();
        if (suspects.Count > 1)
        {
            return new BisectionOutcome(null, suspects, "the slowdown lies among commits that do not build or answer");
        }

        var confirmation = commitCount == 2 ? overall : await compare(good, bad);
        return confirmation.Verdict != Verdict.Slower
                ? new(null, suspects, "the likeliest commit is not clearly slower than its parent", confirmation)
            : confirmation.Ratio!.High < halfway
                ? new(
                    null,
                    suspects,
                    "the slowdown is spread over several commits; this one explains less than half",
                    confirmation
                )
            : new(bad, suspects, "it is slower than its parent", confirmation);
    }
}
