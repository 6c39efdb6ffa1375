using FlyDiag.Reporting.Words;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Charts;

/// <summary>What stands for a commit on a history's axis. axes.js follows the same rule.</summary>
internal static class AxisLabels
{
    /// <summary>A version or an imported label, and no hash.</summary>
    public static bool IsLabel(CommitInfo commit) =>
        commit.Version is not null
        || commit.Date is null
        || (commit.Name == commit.Id && commit.Id != CommitInfo.None.Id);

    public static string Of(CommitInfo commit, IReadOnlyList<CommitInfo> all)
    {
        var isOneDay = all.DistinctBy(one => one.Date?.UtcDateTime.Date).Count() == 1;
        return IsLabel(commit)
            ? Wording.Shortened(commit.Name, 14)
            : Wording.Time(commit.Date!.Value).Split(' ')[isOneDay ? 1 : 0];
    }
}
