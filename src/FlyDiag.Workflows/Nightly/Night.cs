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
/// The course of one night, on real commits or a simulation's. A backfill is a night for each past commit. This class
/// measures; what follows from the measurements is decided by the rules in <c>NightRules</c>.
/// </summary>
/// <param name="options">They have a night's risk.</param>
internal sealed class Night(
    CommitComparer comparer,
    BaselineFinder past,
    AcceptedCommits accepted,
    ComparisonOptions options
)
{
    private readonly FollowUps followUps = new(comparer, past.Commit);
    private readonly List<string> notices = [];

    /// <summary>A backfill searches only these commits, and for gains too. It is null for a night.</summary>
    public IReadOnlySet<string>? Backfilled { get; init; }

    private CommitInfo Tonight => past.Commit;

    /// <param name="measure">It measures tonight's tree beside the baselines.</param>
    public async Task<NightOutcome> RunAsync(List<Watch> watches, Func<List<Watch>, Task<CheckedCommit>> measure)
    {
        // Last night's suspicions get more pairs.
        var suspicions = new CarriedSuspicions(watches, followUps);
        var resumed = await suspicions.TakeUpAsync(
            past.DoubtsOn(watches.Select(watch => watch.Id).Distinct()),
            options
        );

        // Tonight is measured against its baselines. What has changed gets a second look.
        var measured = await measure(
            watches.ConvertAll(watch => BaselineRule.MoveBeyond(resumed, watch, past.DistanceOf))
        );
        measured = await PassBrokenBaselinesAsync(measured);
        (measured, var changes) = await LookAgainAsync(measured);
        changes.AddRange(await FindHiddenLossesAsync(measured, changes));
        List<Change> found = [.. resumed, .. changes.Where(change => change.Verdict != Verdict.Unclear)];

        // Each slowdown, and each failure that is new, is divided among its culprits.
        var search = new CulpritSearch(LineOfAsync, accepted, options);
        var cases = found.SelectMany(change => ReportedRule.ByFailure(change, measured.Watches)).ToList();
        var stillFailing = cases
            .Select(change => ReportedRule.EarlierFailure(change, past.Reported, past.DistanceOf))
            .ToList();
        var news = cases.Where((_, index) => stillFailing[index] is null);
        var isSought = news.ToLookup(change => change.Verdict != Verdict.Faster || Backfilled is not null);
        List<Change> parts = [.. await search.DivideAsync(isSought[true]), .. isSought[false]];

        // What only leans slower is carried to the next night, if that measures the metric at all.
        suspicions.Stored.RemoveAll(doubt => SuspicionRule.IsSettled(doubt.Suspicion, changes, measured));
        var fresh = changes.FindAll(change => SuspicionRule.IsNew(change, changes, suspicions.Open));
        fresh.AddRange(
            parts.Where(part => part.Verdict == Verdict.Unclear && options.Measure.Includes(part.Lead.Definition))
        );
        (await search.NameSuspectsAsync(fresh)).ForEach(suspicion => suspicions.Add(suspicion));
        parts.RemoveAll(part => part.Verdict == Verdict.Unclear);

        // The baselines move. What a follow-up could not check stays as it was, so that the next night tries again.
        var postponed = followUps.Unchecked.Select(failure => failure.Case).ToHashSet();
        found.AddRange(suspicions.Open.Where(suspicion => SuspicionRule.HoldsBaseline(suspicion, parts)));
        var baselines = measured.NextBaselines(watch =>
            postponed.Contains(watch.Id) ? watch.Baseline : BaselineRule.Next(watch, measured, found, past.DistanceOf)
        );

        // A regression fails the night unless its commit is accepted, or has failed an earlier one.
        var isKnown = parts.ToLookup(part =>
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
            [.. isKnown[false], .. suspicions.Open],
            [.. isKnown[true], .. stillFailing.OfType<Change>().Distinct()],
            checkpoint
        )
        {
            Further = comparer.Comparisons,
            FailedFollowUps = followUps.Unchecked,
            Notices = notices,
        };
        notices.AddRange(search.Notices);

        // Earlier regressions get their state from tonight's level.
        return Tonight.Dirty ? outcome : await RecheckAsync(outcome);
    }

    /// <summary>Accepting a later commit is the way past a baseline that no longer builds or answers.</summary>
    private async Task<CheckedCommit> PassBrokenBaselinesAsync(CheckedCommit measured)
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
            measured =
                isTonight || comparison is not null ? measured.WithBaseline([.. watches], later, comparison) : measured;
        }

        return measured;
    }

    /// <summary>Where the second look contradicts a change, a third comparison takes the place of the first.</summary>
    private async Task<(CheckedCommit Measured, List<Change> Changes)> LookAgainAsync(CheckedCommit measured)
    {
        var changes = measured.Comparisons.SelectMany(ChangeFinder.In).ToList();
        foreach (var doubted in changes.Where(SecondLookRule.Applies).GroupBy(change => change.Before).ToList())
        {
            var leads = doubted.SelectMany(change => change.Lead.Covers);
            var (second, _) = await followUps.TryCompareAsync(
                doubted.Key,
                null,
                leads,
                SecondLookRule.OptionsFor(doubted, options)
            );
            var odd = doubted
                .Where(change => second is not null && SecondLookRule.Contradicts(second, change))
                .ToList();
            if (odd.Count > 0)
            {
                notices.Add(
                    $"{VerdictWording.Where(odd[0].Lead)}: {VerdictWording.Brief(odd[0].Lead)} did not show again, so it was measured a third time"
                );

                // The fault may have moved any of the subject's other readings too.
                var redone = changes.FindAll(change =>
                    change.Before == doubted.Key
                    && change.Verdict != Verdict.Failed
                    && !change.Lead.Definition.IsCounted
                    && odd.Exists(other => other.Subject == change.Subject)
                );
                var keys = redone.SelectMany(change => change.Covers).ToHashSet();
                changes.RemoveAll(redone.Contains);
                changes.AddRange(await followUps.ChangesAsync(doubted.Key, null, keys, options));
                measured = measured.Without(keys.Contains);
            }
        }

        return (measured, changes);
    }

    private async Task<List<Change>> FindHiddenLossesAsync(CheckedCommit measured, List<Change> changes)
    {
        var told = changes
            .Where(change => change.Verdict != Verdict.Faster)
            .SelectMany(change => change.Covers)
            .ToHashSet();
        var suspects = measured.Watches.Where(watch =>
            !told.Contains(watch.Key) && HiddenLossRule.Suspects(watch, measured)
        );
        List<Change> losses = [];
        foreach (var keys in suspects.GroupBy(watch => watch.LastCheck!.Head.Id, watch => watch.Key))
        {
            losses.AddRange(await followUps.ChangesAsync(keys.Key, null, keys, options));
        }

        return losses.FindAll(change => change.Verdict != Verdict.Faster);
    }

    private async Task<NightOutcome> RecheckAsync(NightOutcome night)
    {
        var earlier = past.StatesWith(night.ToStore());
        List<PairedComparison> rechecks = [];
        foreach (var marks in RecheckRule.Choose(earlier, Tonight.Id, past.DistanceOf))
        {
            comparer.Progress.Note($"Measuring what remains of the regression after {CommitIds.Abbreviate(marks.Key)}");
            var alike = earlier.Where(mark => mark.Change.Before == marks.Key).SelectMany(mark => mark.Change.Covers);
            var watched = alike.Intersect(night.Measured.Watches.Select(watch => watch.Key));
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
                    $"what remains after {CommitIds.Abbreviate(marks.Key)} is estimated from earlier nights, since it could not be measured: {failure}"
                );
            }
        }

        night = night with { Checkpoint = night.Checkpoint with { Rechecks = rechecks } };
        return night with { Earlier = rechecks.Count > 0 ? past.StatesWith(night.ToStore()) : earlier };
    }

    /// <summary>The line goes on to tonight, since an older suspicion may have been reverted since.</summary>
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
