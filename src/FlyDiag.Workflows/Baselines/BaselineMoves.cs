using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Baselines;

/// <summary>
/// Where each case's baseline is after a commit was measured. It stays until a change is confirmed, so that small steps
/// add up against it. Then the subject's other cases move along unless they would lose something by it, since every
/// further baseline costs a build and a process.
/// </summary>
/// <param name="comparisons">Against the baselines.</param>
/// <param name="changes">The confirmed ones.</param>
internal sealed class BaselineMoves(string commit, IReadOnlyList<Comparison> comparisons, IReadOnlyList<Ruling> changes)
{
    /// <summary>A certain slowdown of this share of the threshold may be the start of a drift.</summary>
    private const double DriftShare = 0.2;

    /// <summary>Null for a case that has no baseline, and no time to become one.</summary>
    /// <param name="answered">The commit has a time for the case.</param>
    /// <param name="isAccepted">A commit since the baseline is accepted.</param>
    public Baseline? Next(WatchedCase watched, bool answered, bool isAccepted = false)
    {
        var moved = new Baseline(watched.Id.Subject, watched.Id.Case, commit, watched.Fingerprint);
        var comparison = comparisons.FirstOrDefault(one => one.Results.Any(result => result.Id == watched.Id));
        var results = comparison?.Results.Where(result => result.Id == watched.Id).ToList() ?? [];
        if (!answered || results is [{ HeadStatus: not CaseStatus.Ok }, ..])
        {
            return watched.Baseline;
        }

        if (watched.Baseline is null || isAccepted)
        {
            return moved;
        }

        if (comparison is null || results[0].Verdict == Verdict.Failed)
        {
            return comparison is not null && StartsAfresh(watched, results[0]) ? moved : watched.Baseline;
        }

        var ofSubject = changes.Where(change => change.Subject == watched.Id.Subject).ToList();
        var isReported = ofSubject.Any(change =>
            change.Id == watched.Id
            || (
                change.Overall?.Verdict == Verdict.Slower
                && (change.Before == comparison.Base.Id || change.Before == watched.LastCheck?.Head.Id)
            )
        );
        var looksSlower = results.Any(result =>
            result.LeansSlower
            || (result.Ratio!.Low > 1 && result.Ratio.Median > 1 + (comparison.Threshold * DriftShare))
        );
        return isReported || (ofSubject.Count > 0 && !looksSlower)
            ? moved
            : watched.Baseline with
            {
                Fingerprint = watched.Fingerprint,
            };
    }

    /// <summary>
    /// The baseline cannot answer a case that is new or has changed. If it answered this very case before, or only
    /// fails to build, the fault may pass, and giving it up would hide a regression.
    /// </summary>
    public static bool StartsAfresh(WatchedCase watched, ComparisonResult result) =>
        result is { HeadStatus: CaseStatus.Ok, BaseStatus: not CaseStatus.Ok }
        && (
            watched.Baseline?.Fingerprint is not { } answered
            || (answered != watched.Fingerprint && result.BaseStatus != CaseStatus.Unbuilt)
        );
}
