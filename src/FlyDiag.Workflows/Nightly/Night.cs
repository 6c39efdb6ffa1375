using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Baselines;
using FlyDiag.Workflows.Blame;
using FlyDiag.Workflows.Comparing;
using FlyDiag.Workflows.NightRules;

namespace FlyDiag.Workflows.Nightly;

/// <summary>
/// Runs the steps of one night, on real commits or on those of a simulation. A backfill runs one night for each past
/// commit. This class measures, and the rules in <c>NightRules</c> decide what follows from the measurements.
/// </summary>
/// <param name="options">The options of the comparisons, with the stricter risk of a night.</param>
internal sealed class Night(
    CommitComparer comparer,
    BaselineFinder past,
    AcceptedCommits accepted,
    ComparisonOptions options
)
{
    private readonly FollowUps followUps = new(comparer, past.Commit);
    private readonly List<string> notices = [];

    /// <summary>
    /// The only commits that a backfill searches, or null for a real night. A backfill also searches for the commits of
    /// gains.
    /// </summary>
    public IReadOnlySet<string>? Backfilled { get; init; }

    private CommitInfo Tonight => past.Commit;

    /// <param name="measure">Measures tonight's tree in pairs with the baselines of the given watches.</param>
    public async Task<NightOutcome> RunAsync(List<Watch> watches, Func<List<Watch>, Task<CheckedCommit>> measure)
    {
        // Last night's suspicions get more pairs.
        var suspicions = new CarriedSuspicions(watches, followUps);
        var resumed = await suspicions.ResumeAsync(
            past.SuspicionsAbout(watches.Select(watch => watch.Id).Distinct()),
            options
        );

        // Tonight is measured against its baselines. What has changed gets a second look.
        var measured = await measure(
            watches.ConvertAll(watch => BaselineRule.MoveBeyond(resumed, watch, past.DistanceOf))
        );
        measured = await ReplaceBrokenBaselinesAsync(measured);
        (measured, var changes) = await TakeSecondLookAsync(measured);
        changes.AddRange(await FindHiddenLossesAsync(measured, changes));
        List<Change> found = [.. resumed, .. changes.Where(change => change.Verdict != Verdict.Unclear)];

        // Each slowdown, and each failure that is new, is divided among its culprits.
        var search = new CulpritSearch(LineOfAsync, accepted, options);
        var separated = found.SelectMany(change => ReportedRule.SplitByLastSuccess(change, measured.Watches)).ToList();
        var stillFailing = separated
            .Select(change => ReportedRule.EarlierFailure(change, past.Reported, past.DistanceOf))
            .ToList();
        var newChanges = separated.Where((_, index) => stillFailing[index] is null);
        var byIsSought = newChanges.ToLookup(change => change.Verdict != Verdict.Faster || Backfilled is not null);
        List<Change> parts = [.. await search.DivideAsync(byIsSought[true]), .. byIsSought[false]];

        // A change that only leans slower is carried to the next night, provided that nights measure its metric at all.
        suspicions.Stored.RemoveAll(carried => SuspicionRule.IsSettled(carried.Suspicion, changes, measured));
        var newSuspicions = changes.FindAll(change => SuspicionRule.IsNew(change, changes, suspicions.Open));
        newSuspicions.AddRange(
            parts.Where(part => part.Verdict == Verdict.Unclear && options.Measure.Includes(part.Lead.Definition))
        );
        (await search.NameSuspectsAsync(newSuspicions)).ForEach(suspicion => suspicions.Add(suspicion));
        parts.RemoveAll(part => part.Verdict == Verdict.Unclear);

        // The baselines move. A case that a follow-up could not check keeps its baselines, so that the next night tries
        // again.
        var postponed = followUps.Unchecked.Select(failure => failure.Case).ToHashSet();
        found.AddRange(suspicions.Open.Where(suspicion => SuspicionRule.HoldsBaseline(suspicion, parts)));
        var baselines = measured.NextBaselines(watch =>
            postponed.Contains(watch.Id) ? watch.Baseline : BaselineRule.Next(watch, measured, found, past.DistanceOf)
        );

        // A regression fails the night unless its commit is accepted, or has failed an earlier one.
        var byIsKnown = parts.ToLookup(part =>
            part.Accepted || ReportedRule.WasReported(part, past.Reported, Tonight.Id)
        );
        var checkpoint = new Checkpoint
        {
            Started = measured.Run.Started,
            Commit = Tonight,
            Nightly = Backfilled is null,
            Accepted = accepted.Ids,
            Comparisons = measured.Without(key => postponed.Contains(key.Id)).Comparisons,
            FollowUps = followUps.Comparisons,
            Baselines = Tonight.Dirty ? [] : baselines,
            Doubts = Tonight.Dirty ? [] : suspicions.Stored,
        };
        var outcome = new NightOutcome(
            measured,
            [.. byIsKnown[false], .. suspicions.Open],
            [.. byIsKnown[true], .. stillFailing.OfType<Change>().Distinct()],
            checkpoint
        )
        {
            OtherComparisons = comparer.Comparisons,
            FailedFollowUps = followUps.Unchecked,
            Notices = notices,
        };
        notices.AddRange(search.Notices);

        // Earlier regressions get their state from tonight's level.
        return Tonight.Dirty ? outcome : await RecheckAsync(outcome);
    }

    /// <summary>
    /// Replaces each baseline that does not build or answer with the newest accepted commit after it, if there is one.
    /// Accepting a commit is how the user gets past a broken baseline.
    /// </summary>
    private async Task<CheckedCommit> ReplaceBrokenBaselinesAsync(CheckedCommit measured)
    {
        var broken = measured.Failures.Select(failure => failure.Watch).Where(watch => measured.Answered(watch.Id));
        foreach (var watches in broken.GroupBy(watch => watch.Baseline!.Commit).ToList())
        {
            if (await accepted.BetweenAsync(watches.Key, Tonight.Id) is not [.., var later])
            {
                continue;
            }

            var isTonight = later == Tonight.Id && !Tonight.Dirty;
            var (comparison, _) = isTonight
                ? default
                : await followUps.TryCompareAsync(later, null, watches.Select(watch => watch.Key), options);
            if (isTonight || comparison is not null)
            {
                measured = measured.WithBaseline([.. watches], later, comparison);
            }
        }

        return measured;
    }

    /// <summary>
    /// Finds tonight's changes, and measures the confirmed ones briefly once more. If this second look contradicts a
    /// change, a third comparison replaces the first.
    /// </summary>
    private async Task<(CheckedCommit Measured, List<Change> Changes)> TakeSecondLookAsync(CheckedCommit measured)
    {
        var changes = measured.Comparisons.SelectMany(ChangeFinder.In).ToList();
        foreach (var ofBaseline in changes.Where(SecondLookRule.Applies).GroupBy(change => change.Before).ToList())
        {
            var leads = ofBaseline.SelectMany(change => change.Lead.Covers);
            var (second, _) = await followUps.TryCompareAsync(
                ofBaseline.Key,
                null,
                leads,
                SecondLookRule.OptionsFor(ofBaseline, options)
            );
            var contradicted = ofBaseline
                .Where(change => second is not null && SecondLookRule.Contradicts(second, change))
                .ToList();
            if (contradicted.Count > 0)
            {
                notices.Add(
                    $"{VerdictWording.Where(contradicted[0].Lead)}: {VerdictWording.Brief(contradicted[0].Lead)} "
                        + "did not show again, so it was measured a third time"
                );

                // The fault may have moved any of the subject's other readings too.
                var redone = changes.FindAll(change =>
                    change.Before == ofBaseline.Key
                    && change.Verdict != Verdict.Failed
                    && !change.Lead.Definition.IsCounted
                    && contradicted.Exists(contradiction => contradiction.Subject == change.Subject)
                );
                var keys = redone.SelectMany(change => change.Covers).ToHashSet();
                changes.RemoveAll(redone.Contains);
                changes.AddRange(await followUps.ChangesAsync(ofBaseline.Key, null, keys, options));
                measured = measured.Without(keys.Contains);
            }
        }

        return (measured, changes);
    }

    /// <summary>
    /// Compares tonight's tree directly with the previous night's commit for each metric in which a gain may hide a
    /// loss, and returns the slowdowns and suspicions.
    /// </summary>
    private async Task<List<Change>> FindHiddenLossesAsync(CheckedCommit measured, List<Change> changes)
    {
        var alreadyFound = changes
            .Where(change => change.Verdict != Verdict.Faster)
            .SelectMany(change => change.Covers)
            .ToHashSet();
        var suspects = measured.Watches.Where(watch =>
            !alreadyFound.Contains(watch.Key) && HiddenLossRule.Suspects(watch, measured)
        );
        List<Change> losses = [];
        foreach (var keys in suspects.GroupBy(watch => watch.LastCheck!.Head.Id, watch => watch.Key))
        {
            losses.AddRange(await followUps.ChangesAsync(keys.Key, null, keys, options));
        }

        return losses.FindAll(change => change.Verdict != Verdict.Faster);
    }

    /// <summary>
    /// Adds the states of earlier regressions to the outcome, after measuring what remains of those whose level has
    /// moved.
    /// </summary>
    private async Task<NightOutcome> RecheckAsync(NightOutcome night)
    {
        var earlier = past.StatesWith(night.ToStore());
        List<PairedComparison> rechecks = [];
        foreach (var marks in RecheckRule.Choose(earlier, Tonight.Id, past.DistanceOf))
        {
            comparer.Progress.Note($"Measuring what remains of the regression after {CommitIds.Abbreviate(marks.Key)}");
            var covered = earlier.Where(mark => mark.Change.Before == marks.Key).SelectMany(mark => mark.Change.Covers);
            var watched = covered.Intersect(night.Measured.Watches.Select(watch => watch.Key));
            var deciding = options with
            {
                Gates = [.. marks.Select(mark => mark.Verdict.Metric)],
                ChangesOnly = false,
                Profiler = ProfilerUse.Never,
            };
            var (recheck, cause) = await followUps.TryCompareAsync(marks.Key, null, watched, deciding);
            rechecks.AddRange(recheck is null ? [] : [recheck]);
            if ((cause ?? recheck!.Failures.FirstOrDefault()?.Detail) is { } failure)
            {
                notices.Add(
                    $"what remains after {CommitIds.Abbreviate(marks.Key)} is estimated from earlier nights, "
                        + $"since it could not be measured: {failure}"
                );
            }
        }

        night = night with { Checkpoint = night.Checkpoint with { Rechecks = rechecks } };
        return night with { Earlier = rechecks.Count > 0 ? past.StatesWith(night.ToStore()) : earlier };
    }

    /// <summary>
    /// Returns the line of commits for a change, and the change's range on it. The line continues to tonight's commit
    /// if possible, because an older suspicion may have been reverted since.
    /// </summary>
    private async Task<(CommitLine Line, Segment Range)> LineOfAsync(Change change)
    {
        var line = await CommitLine.BetweenAsync(comparer, change.Before, Tonight, Backfilled);
        if (!change.Uncommitted && line.IndexOf(change.After) < 0)
        {
            line = await CommitLine.BetweenAsync(
                comparer,
                change.Before,
                await comparer.CommitAsync(change.After),
                Backfilled
            );
        }

        return (line, change.Uncommitted ? line.Whole : line.Whole with { To = line.IndexOf(change.After) });
    }
}
