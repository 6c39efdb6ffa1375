using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Baselines;

namespace FlyDiag.Workflows.NightRules;

/// <summary>
/// Decides where each metric's baseline is after a night. A baseline stays until a change is confirmed, so that small
/// steps add up against it. The subject's other cases and metrics then move with it, since every further baseline costs
/// a build and a process. Only those that may have risen stay behind.
/// </summary>
internal static class BaselineRule
{
    /// <summary>
    /// A rise of any size may be the start of a gradual slowdown if its <see cref="VerdictRule.CertaintyOf"/> is at
    /// least this.
    /// </summary>
    private const double DriftCertainty = 0.8;

    /// <summary>
    /// Returns a metric's baseline for the next night, or null for a case that has no baseline and no result that could
    /// become one.
    /// </summary>
    /// <param name="changes">
    /// Tonight's confirmed changes, and the suspicions that keep their baselines in place.
    /// </param>
    /// <param name="distanceOf">The function <see cref="BaselineFinder.DistanceOf"/>.</param>
    public static Baseline? Next(
        Watch watch,
        CheckedCommit night,
        IReadOnlyList<Change> changes,
        Func<string, int?> distanceOf
    )
    {
        var (tonight, verdict) = (night.Run.Commit.Id, night.VerdictOn(watch));
        if (!night.Answered(watch.Id) || verdict is { HeadStatus: not (null or CaseStatus.Ok) })
        {
            return watch.Baseline;
        }

        if (watch.Baseline is not { } baseline || StartsAfresh(watch, verdict))
        {
            return watch.At(tonight);
        }

        if (
            night.ComparisonWith(baseline.Commit) is not { } comparison
            || verdict is { Verdict: Verdict.Failed, Case: not null }
        )
        {
            return baseline;
        }

        var ofSubject = changes.Where(change => change.IsConfirmed && change.Subject == watch.Id.Subject).ToList();
        if (ofSubject.Exists(change => change.After == tonight && MovesBaseline(change, watch)))
        {
            return watch.At(tonight);
        }

        var isSuspected = changes.Any(change => change.Verdict == Verdict.Unclear && change.Covers.Contains(watch.Key));
        if (isSuspected || MayDrift(verdict, comparison, ofSubject))
        {
            // The baseline keeps its commit, and takes tonight's fingerprint of the case.
            return watch.At(baseline.Commit);
        }

        if (ofSubject.Count > 0)
        {
            return watch.At(tonight);
        }

        if (verdict is { IsDecisive: true, Verdict: not Verdict.Same })
        {
            return watch.At(baseline.Commit);
        }

        // A metric that was left behind, and has not risen after all, takes the newest baseline among its case's
        // metrics.
        var ofCase = night.Watches.Where(sibling => sibling.Id == watch.Id).Select(sibling => sibling.Baseline?.Commit);
        return watch.At(ofCase.OfType<string>().MinBy(distanceOf)!);
    }

    /// <summary>
    /// Returns whether the history of a case begins again, because the case is new or has changed and its baseline
    /// cannot answer it. If the baseline answered this very case before, or only fails to build, the fault may be
    /// temporary, and giving up the baseline would hide a regression.
    /// </summary>
    public static bool StartsAfresh(Watch watch, MetricVerdict? verdict) =>
        verdict is { HeadStatus: CaseStatus.Ok, BaseStatus: not CaseStatus.Ok }
        && (
            watch.Baseline?.Fingerprint is not { } answeredFingerprint
            || (answeredFingerprint != watch.Fingerprint && verdict.BaseStatus != CaseStatus.Unbuilt)
        );

    /// <summary>
    /// Moves a metric's baseline past a change that was confirmed from last night's suspicion, so that tonight's
    /// comparison does not find that change again.
    /// </summary>
    public static Watch MoveBeyond(List<Change> confirmed, Watch watch, Func<string, int?> distanceOf)
    {
        var change = confirmed.Find(change =>
            change.Covers.Contains(watch.Key) && distanceOf(change.After) < distanceOf(watch.Baseline?.Commit ?? "")
        );
        return change is null ? watch : watch with { Baseline = watch.At(change.After), LastCheck = null };
    }

    /// <summary>
    /// Returns whether a slowdown moves this metric's baseline. A regression in a headline metric also moves the other
    /// headline metrics of its cases, which would otherwise fail a later night for the same commits.
    /// </summary>
    private static bool MovesBaseline(Change change, Watch watch)
    {
        var areHeadlines = change.Lead.Definition.IsHeadline && MetricCatalog.Of(watch.Key.Metric).IsHeadline;
        return change.Verdict == Verdict.Slower
            && change.Cases.Contains(watch.Id.Case)
            && (change.Metric == watch.Key.Metric || (change.Gated && areHeadlines));
    }

    /// <summary>
    /// Returns whether a metric may be rising gradually, and so must keep its baseline. A change elsewhere is no reason
    /// to forget a likely rise in a decisive metric. The other metrics are too noisy for that, and keep their baselines
    /// only if the rise is clear across the subject.
    /// </summary>
    private static bool MayDrift(MetricVerdict? verdict, PairedComparison comparison, List<Change> ofSubject)
    {
        if (verdict is null)
        {
            return false;
        }

        var overall = ofSubject.Exists(change => change.Metric == verdict.Metric)
            ? null
            : comparison.Find(verdict.Subject, null, verdict.Metric);
        return verdict.IsDecisive
            ? IsUp(verdict, DriftCertainty) || IsUp(overall, VerdictRule.SomeLean)
            : IsUp(overall, VerdictRule.ClearLean) && !overall!.Follows;
    }

    private static bool IsUp(MetricVerdict? verdict, double certainty) =>
        verdict?.Effect is { } effect && VerdictRule.CertaintyOf(effect) >= certainty;
}
