using FlyDiag.Results.Model;
using FlyDiag.Workflows.Baselines;

namespace FlyDiag.Workflows.Nightly;

/// <summary>
/// A gain too small to move the baseline must not hide a loss, so tonight's ratio is held against the last.
/// </summary>
internal static class HiddenLosses
{
    /// <summary>
    /// In half-widths of the difference's interval. A false suspicion costs a build and a comparison.
    /// </summary>
    private const double Margin = 1.25;

    /// <summary>The cases that look slower than at their last check, by the commit of that check.</summary>
    /// <param name="reported">Slowdowns against the baseline, which need no second look.</param>
    public static IEnumerable<IGrouping<string, CaseId>> In(
        IReadOnlyList<Comparison> tonight,
        IEnumerable<WatchedCase> cases,
        IReadOnlyList<Ruling> reported
    ) =>
        from watched in cases
        where watched.LastCheck is not null
        where
            !reported.Any(ruling =>
                ruling.Id == watched.Id || (ruling.Subject == watched.Id.Subject && ruling.Overall is not null)
            )
        where
            tonight.Any(comparison =>
                comparison.Base.Id == watched.LastCheck!.Base.Id && HasRisen(watched.Id, watched.LastCheck, comparison)
            )
        group watched.Id by watched.LastCheck!.Head.Id;

    private static bool HasRisen(CaseId id, Comparison last, Comparison now)
    {
        return now.Results.Any(result => result.Id == id && result.Ratio is not null)
            && RowsOf(last)
                .Join(
                    RowsOf(now),
                    row => (row.Case, row.Metric),
                    row => (row.Case, row.Metric),
                    (before, after) => HasRisen(before.Ratio!, after.Ratio!, now.Threshold)
                )
                .Any(risen => risen);

        IEnumerable<ComparisonResult> RowsOf(Comparison comparison) =>
            comparison
                .Results.Where(result => result.Id == id)
                .Concat(
                    comparison
                        .Overall.Where(overall => overall.Subject == id.Subject)
                        .Select(overall => overall.AsRow())
                )
                .Where(row => row.Ratio is not null);
    }

    private static bool HasRisen(Estimate last, Estimate now, double threshold)
    {
        var rise = Math.Log(now.Median / last.Median);
        var halfWidth = double.Hypot(Math.Log(last.High / last.Low), Math.Log(now.High / now.Low)) / 2;
        return last.Median < 1 && rise > Math.Log(1 + threshold) && rise > Margin * halfWidth;
    }
}
