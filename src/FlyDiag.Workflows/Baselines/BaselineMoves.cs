using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Workflows.Baselines;

/// <summary>
/// Where each metric's baseline is after a commit was measured. It stays until a change is confirmed, so that small
/// steps add up against it. Then the subject's other cases and metrics move along unless they would lose something by
/// it, since every further baseline costs a build and a process.
/// </summary>
/// <param name="changes">The suspicions too.</param>
/// <param name="distanceOf">As <see cref="BaselineFinder.DistanceOf"/>.</param>
internal sealed class BaselineMoves(
    CheckedCommit measured,
    IReadOnlyList<Change> changes,
    Func<string, int?> distanceOf
)
{
    /// <summary>A slowdown of this share of the threshold may be the start of a drift.</summary>
    private const double DriftShare = 0.2;

    /// <summary>Of <see cref="VerdictRule.CertaintyOf"/>, for such a slowdown in a single case.</summary>
    private const double DriftCertainty = 0.8;

    private readonly List<Change> confirmed = [.. changes.Where(change => change.IsConfirmed)];

    private readonly HashSet<CaseMetric> suspected =
    [
        .. changes.Where(change => change.Verdict == Verdict.Unclear).SelectMany(change => change.Covers),
    ];

    private readonly ILookup<CaseId, Watch> ofCase = measured.Watches.ToLookup(watch => watch.Id);

    private string Commit => measured.Run.Commit.Id;

    /// <summary>Null for a case that has no baseline, and no time to become one.</summary>
    public Baseline? Next(Watch watch)
    {
        var verdict = measured.VerdictOn(watch);
        if (!measured.Answered(watch.Id) || verdict is { HeadStatus: not (null or CaseStatus.Ok) })
        {
            return watch.Baseline;
        }

        if (watch.Baseline is not { } baseline || StartsAfresh(watch, verdict))
        {
            return watch.At(Commit);
        }

        if (
            measured.Against(baseline.Commit) is not { } comparison
            || verdict is { Verdict: Verdict.Failed, Case: not null }
        )
        {
            return baseline;
        }

        var ofSubject = confirmed.FindAll(change => change.Subject == watch.Id.Subject);
        var told = ofSubject.FindAll(change => change.After == Commit && change.Cases.Contains(watch.Id.Case));

        // Held back, the other times of a case that has regressed would fail a later night for the same commits.
        var hasRegressed =
            verdict is { Definition.IsHeadline: true }
            && told.Exists(one => one is { IsRegression: true, Lead.Definition.IsHeadline: true });
        var mayLose = verdict is not null && MayLose(verdict, comparison, ofSubject);
        return watch.At(
            hasRegressed ? Commit
            : suspected.Contains(watch.Key) ? baseline.Commit
            : told.Exists(change => change.Metric == watch.Key.Metric) ? Commit
            : mayLose ? baseline.Commit
            : ofSubject.Count > 0 ? Commit
            : verdict is { IsDecisive: true, Verdict: not Verdict.Same } ? baseline.Commit
            : NewestOf(watch.Id)
        );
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

    /// <summary>
    /// Those of all metrics after a commit was measured. One that had none begins there, as the others do.
    /// </summary>
    public static List<Baseline> Compact(CheckedCommit measured, Func<Watch, Baseline?> next)
    {
        var held = measured.Held.Select(watch => watch.Key).ToHashSet();
        return Compact([.. measured.Watches, .. measured.Held], watch =>
            held.Contains(watch.Key) && watch.Baseline is { Fingerprint: not null } ? watch.Baseline : next(watch)
        );
    }

    /// <summary>One entry for each case, and one more for each of its metrics that differs from most.</summary>
    public static List<Baseline> Compact(IEnumerable<Watch> watches, Func<Watch, Baseline?> baselineOf) =>
        [
            .. from watch in watches
            let baseline = baselineOf(watch)
            where baseline is not null
            group (watch.Key.Metric, Baseline: baseline) by watch.Id into metrics
            let usual = metrics.CountBy(one => one.Baseline).MaxBy(alike => alike.Value).Key
            from entry in metrics
                .Where(one => one.Baseline != usual)
                .Select(one => one.Baseline with { Metric = one.Metric })
                .Prepend(usual)
            select entry,
        ];

    /// <summary>
    /// A change in another metric is no reason to forget even what is only likely in a decisive one. The others are too
    /// noisy for that, and are held only by what is clear across the subject.
    /// </summary>
    private static bool MayLose(MetricVerdict verdict, PairedComparison comparison, List<Change> ofSubject)
    {
        var whole = comparison.Find(verdict.Subject, null, verdict.Metric);
        return verdict.IsDecisive
            ? IsUp(verdict, DriftCertainty)
                || (IsUp(whole, 0) && !ofSubject.Exists(one => one.Metric == verdict.Metric))
            : IsUp(whole, VerdictRule.ClearLean) && !whole!.Follows;

        static bool IsUp(MetricVerdict? one, double certainty) =>
            one?.Effect is { } effect
            && VerdictRule.LeanOf(effect, one.Threshold * DriftShare, certainty) == Verdict.Slower;
    }

    /// <summary>A metric that was left behind, and has nothing to lose after all, joins its case's others.</summary>
    private string NewestOf(CaseId id) =>
        ofCase[id].Select(watch => watch.Baseline?.Commit).OfType<string>().MinBy(distanceOf)!;
}
