using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Baselines;

namespace FlyDiag.Workflows.NightRules;

/// <summary>
/// Recognises what an earlier night has reported. A commit fails one night only, however many more of its cases and
/// metrics are confirmed later.
/// </summary>
internal static class ReportedRule
{
    /// <summary>Returns whether an earlier night has reported a regression with the same cause.</summary>
    /// <param name="reported">The changes of earlier nights.</param>
    public static bool WasReported(Change change, IEnumerable<Change> reported, string tonight) =>
        change is { IsRegression: true, Uncommitted: false }
        && reported.Any(earlier =>
            earlier.IsRegression
            && HasSameCause(earlier, change)
            // Another shard of this very night has reported only its own cases.
            && (earlier.Range.After != tonight || SharesCase(earlier, change))
        );

    /// <summary>
    /// Splits a failure by the last night on which each of its cases answered. A failure began after that night,
    /// however old the baseline is, so cases that last answered on different nights are different failures. Any other
    /// change is returned as it is.
    /// </summary>
    public static IEnumerable<Change> SplitByLastSuccess(Change change, IEnumerable<Watch> watches)
    {
        if (change.Verdict != Verdict.Failed)
        {
            return [change];
        }

        return change
            .Verdicts.GroupBy(failed =>
                watches.FirstOrDefault(watch => watch.Key == failed.Covers.First())?.LastCheck?.Head.Id
            )
            .Select(ofLastNight =>
                change with
                {
                    Before = ofLastNight.Key ?? change.Before,
                    Cases = [.. ofLastNight.SelectMany(failed => failed.Cases)],
                    Verdicts = [.. ofLastNight],
                }
            );
    }

    /// <summary>
    /// Returns the earlier report of the same failure, or null. A case that still fails is not searched again.
    /// </summary>
    public static Change? EarlierFailure(Change change, IEnumerable<Change> reported, Func<string, int?> distanceOf) =>
        reported.LastOrDefault(earlier =>
            (earlier.Verdict, change.Verdict) is (Verdict.Failed, Verdict.Failed)
            && distanceOf(earlier.Range.After) < distanceOf(change.Before)
            && SharesCase(earlier, change)
        );

    private static bool HasSameCause(Change earlier, Change change)
    {
        if (earlier.Culprit is not null && change.Culprit is not null)
        {
            return earlier.Culprit == change.Culprit;
        }

        if (
            (earlier.Culprit ?? earlier.Suspect) is { } named
            && named == (change.Culprit ?? change.Suspect)
            && SharesCase(earlier, change)
        )
        {
            return true;
        }

        return (earlier.Subject, earlier.Range.After) == (change.Subject, change.Range.After)
            && (earlier.Culprit is null || SharesCase(earlier, change));
    }

    private static bool SharesCase(Change earlier, Change change) =>
        earlier.Subject == change.Subject && earlier.Cases.Intersect(change.Cases).Any();
}
