using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Nightly;

/// <summary>A commit fails one night only, however many more of its cases and metrics are confirmed later.</summary>
/// <param name="reported">The changes of earlier nights.</param>
internal sealed class EarlierReports(IReadOnlyList<Change> reported, string tonight)
{
    public bool Include(Change change) =>
        change is { IsRegression: true, Uncommitted: false }
        && reported.Any(earlier =>
            earlier.IsRegression
            && (
                change.Culprit is null || earlier.Culprit is null
                    ? IsSameRange(earlier, change)
                    : earlier.Culprit == change.Culprit
            )
            && (earlier.Range.After != tonight || SharesCase(earlier, change))
        );

    /// <summary>A case that still fails is not searched again.</summary>
    public Change? CauseOf(Change failure) =>
        reported.LastOrDefault(earlier =>
            earlier.Verdict == Verdict.Failed
            && (earlier.Subject, earlier.Range.Before) == (failure.Subject, failure.Before)
            && earlier.Cases.Intersect(failure.Cases).Any()
        );

    private static bool IsSameRange(Change earlier, Change change) =>
        (earlier.Subject, earlier.Range.After) == (change.Subject, change.Range.After)
        && (earlier.Culprit is null || SharesCase(earlier, change));

    /// <summary>Another shard of this very night has not reported it for these cases.</summary>
    private static bool SharesCase(Change earlier, Change change) =>
        earlier.Subject == change.Subject && earlier.Cases.Intersect(change.Cases).Any();
}
