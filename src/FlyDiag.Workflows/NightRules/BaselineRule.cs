using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Baselines;

namespace FlyDiag.Workflows.NightRules;

/// <summary>
/// Decides where each metric's baseline is after a night. It stays until a change is confirmed, so that small steps add
/// up against it. Then the subject's other cases and metrics move along unless they would lose something by it, since
/// every further baseline costs a build and a process.
/// </summary>
internal static class BaselineRule
{
    /// <summary>A rise of any size may be the start of a drift, if it has this <see cref="VerdictRule.CertaintyOf"/>.</summary>
    private const double DriftCertainty = 0.8;

    /// <summary>Gives null for a case that has no baseline, and no result to become one.</summary>
    /// <param name="changes">They are tonight's confirmed changes, and the suspicions that hold their baselines.</param>
    /// <param name="distanceOf">It is <see cref="BaselineFinder.DistanceOf"/>.</param>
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
            night.Against(baseline.Commit) is not { } comparison
            || verdict is { Verdict: Verdict.Failed, Case: not null }
        )
        {
            return baseline;
        }

        var ofSubject = changes.Where(change => change.IsConfirmed && change.Subject == watch.Id.Subject).ToList();
        if (ofSubject.Exists(change => change.After == tonight && Covers(change, watch)))
        {
            return watch.At(tonight);
        }

        var isSuspected = changes.Any(change => change.Verdict == Verdict.Unclear && change.Covers.Contains(watch.Key));
        if (isSuspected || MayDrift(verdict, comparison, ofSubject))
        {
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

        // A metric that was left behind, and has nothing to lose after all, joins its case's others.
        var ofCase = night.Watches.Where(other => other.Id == watch.Id).Select(other => other.Baseline?.Commit);
        return watch.At(ofCase.OfType<string>().MinBy(distanceOf)!);
    }

    /// <summary>
    /// The baseline cannot answer a case that is new or has changed. If it answered this very case before, or only
    /// fails to build, the fault may pass, and giving it up would hide a regression.
    /// </summary>
    public static bool StartsAfresh(Watch watch, MetricVerdict? verdict) =>
        verdict is { HeadStatus: CaseStatus.Ok, BaseStatus: not CaseStatus.Ok }
        && (
            watch.Baseline?.Fingerprint is not { } answered
            || (answered != watch.Fingerprint && verdict.BaseStatus != CaseStatus.Unbuilt)
        );

    /// <summary>Tonight is not held against a commit before a change that last night's suspicion has just become.</summary>
    public static Watch MoveBeyond(List<Change> confirmed, Watch watch, Func<string, int?> distanceOf)
    {
        var change = confirmed.Find(change =>
            change.Covers.Contains(watch.Key) && distanceOf(change.After) < distanceOf(watch.Baseline?.Commit ?? "")
        );
        return change is null ? watch : watch with { Baseline = watch.At(change.After), LastCheck = null };
    }

    /// <summary>A regression covers its case's other times too, or those would fail a later night for the same commits.</summary>
    private static bool Covers(Change change, Watch watch)
    {
        var areHeadlines = change.Lead.Definition.IsHeadline && MetricCatalog.Of(watch.Key.Metric).IsHeadline;
        return change.Verdict == Verdict.Slower
            && change.Cases.Contains(watch.Id.Case)
            && (change.Metric == watch.Key.Metric || (change.Gated && areHeadlines));
    }

    /// <summary>
    /// A change elsewhere is no reason to forget a likely rise in a decisive metric. The other metrics are too noisy
    /// for that, and are held only by a rise that is clear across the subject.
    /// </summary>
    private static bool MayDrift(MetricVerdict? verdict, PairedComparison comparison, List<Change> ofSubject)
    {
        if (verdict is null)
        {
            return false;
        }

        var whole = ofSubject.Exists(change => change.Metric == verdict.Metric)
            ? null
            : comparison.Find(verdict.Subject, null, verdict.Metric);
        return verdict.IsDecisive
            ? IsUp(verdict, DriftCertainty) || IsUp(whole, VerdictRule.SomeLean)
            : IsUp(whole, VerdictRule.ClearLean) && !whole!.Follows;
    }

    private static bool IsUp(MetricVerdict? verdict, double certainty) =>
        verdict?.Effect is { } effect && VerdictRule.CertaintyOf(effect) >= certainty;
}
