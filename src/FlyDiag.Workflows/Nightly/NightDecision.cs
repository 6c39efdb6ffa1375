using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Baselines;

namespace FlyDiag.Workflows.Nightly;

/// <summary>
/// Decides from a night's comparisons what has changed, what could not be checked, and the next baselines.
/// </summary>
internal sealed class NightDecision(
    CheckedCommit night,
    FollowUps followUps,
    AcceptedCommits accepted,
    ComparisonOptions options
)
{
    /// <summary>Where a range holds an accepted commit: the commit after which nothing more is excused.</summary>
    private readonly Dictionary<CaseMetric, string> excusedUpTo = [];

    /// <summary>Confirmed or suspected, each between the two commits that were compared.</summary>
    public List<Change> Changes { get; } = [];

    /// <summary>Confirmed changes in ranges that hold an accepted commit.</summary>
    public List<Change> Accepted { get; } = [];

    /// <summary>The verdicts against the baselines that count.</summary>
    public List<MetricVerdict> Verdicts { get; } = [];

    public List<(CaseId Case, string Cause)> Unchecked { get; } = [];

    /// <summary>Cases whose history begins with this commit, because the baseline cannot answer them.</summary>
    public List<(CaseId Case, string Cause)> Restarted { get; } = [];

    private string Tonight => night.Run.Commit.Id;

    public async Task DecideAsync()
    {
        foreach (
            var watches in night.Watches.Where(one => one.Baseline is not null).GroupBy(one => one.Baseline!.Commit)
        )
        {
            var changes = night.Against(watches.Key) is { } comparison ? ChangeFinder.In(comparison) : [];
            if (await accepted.AroundAsync(watches.Key, Tonight) is { } around)
            {
                Accepted.AddRange(changes.Where(one => one.IsConfirmed).Select(one => one with { Accepted = true }));
                Changes.AddRange(changes.Where(one => one.Verdict == Verdict.Failed));
                await CheckAroundAcceptedAsync([.. watches], around);
                continue;
            }

            Changes.AddRange(changes);
            Take(watches.Key, [.. watches]);
        }

        var told = Changes.Where(change => change.Verdict != Verdict.Faster).SelectMany(change => change.Covers);
        var closed = told.Concat(excusedUpTo.Keys).ToHashSet();
        foreach (var suspects in HiddenLosses.In(night, night.Watches.Where(one => !closed.Contains(one.Key))).ToList())
        {
            Changes.AddRange(await followUps.ChangesAsync(suspects.Key, after: null, [.. suspects], options));
        }
    }

    /// <summary>
    /// What a follow-up could not check keeps its baseline and its last check, so that the next night tries again.
    /// </summary>
    /// <param name="changes">Those of this decision, and of the doubts that were taken up.</param>
    public (List<Baseline> Baselines, List<PairedComparison> Comparisons) Next(
        IReadOnlyList<Change> changes,
        Func<string, int?> distanceOf
    )
    {
        var postponed = followUps.Unchecked.Select(failure => failure.Case).ToHashSet();
        var moves = new BaselineMoves(night, changes, distanceOf);
        var suspected = changes.Where(one => one.Verdict == Verdict.Unclear).SelectMany(one => one.Covers).ToHashSet();
        var baselines = BaselineMoves.Compact(night, watch => postponed.Contains(watch.Id) ? watch.Baseline
            : !excusedUpTo.TryGetValue(watch.Key, out var excused) || !night.Answered(watch.Id) ? moves.Next(watch)
            : watch.At(suspected.Contains(watch.Key) ? excused : Tonight));
        return (
            baselines,
            [
                .. night.Comparisons.Select(comparison =>
                    comparison with
                    {
                        Verdicts =
                        [
                            .. comparison.Verdicts.Where(one => !postponed.Contains(new(one.Subject, one.Case ?? ""))),
                        ],
                    }
                ),
            ]
        );
    }

    private void Take(string baseline, List<Watch> watches)
    {
        if (night.Unavailable.TryGetValue(baseline, out var cause))
        {
            Unchecked.AddRange(watches.Select(watch => (watch.Id, cause)));
        }

        var failed = watches
            .Select(watch => (Watch: watch, Verdict: night.VerdictOn(watch)))
            .Where(entry => entry.Verdict is { Verdict: Verdict.Failed, Case: not null })
            .ToLookup(
                entry => BaselineMoves.StartsAfresh(entry.Watch, entry.Verdict),
                entry => (entry.Watch.Id, entry.Verdict!.Detail!)
            );
        Restarted.AddRange(failed[true]);
        Unchecked.AddRange(failed[false]);
        Verdicts.AddRange(night.Against(baseline)?.Verdicts ?? []);
    }

    /// <summary>An accepted commit excuses its own slowdown, and not that of the commits around it.</summary>
    private async Task CheckAroundAcceptedAsync(List<Watch> watches, Excused around)
    {
        watches.ForEach(watch => excusedUpTo[watch.Key] = around.LastAccepted);
        var doubtful = watches.FindAll(watch =>
            night.Answered(watch.Id) && night.VerdictOn(watch)?.Verdict != Verdict.Same
        );
        foreach (var (before, after) in around.Parts)
        {
            // Accepting a commit is also the way past a baseline that no longer builds or answers.
            var watched = doubtful
                .Where(watch =>
                    before != watch.Baseline!.Commit || night.VerdictOn(watch) is { Verdict: not Verdict.Failed }
                )
                .Where(watch =>
                    IsWorthAComparison(watch)
                    || doubtful.Exists(other => other.Id == watch.Id && IsWorthAComparison(other))
                )
                .Select(watch => watch.Key)
                .ToList();
            if (watched.Count > 0)
            {
                Changes.AddRange(
                    await followUps.ChangesAsync(before, after == Tonight ? null : after, watched, options)
                );
            }
        }

        bool IsWorthAComparison(Watch watch) =>
            night.VerdictOn(watch) is { } verdict
                ? verdict.IsDecisive || verdict.Tends(Verdict.Slower)
                : night.Against(watch.Baseline!.Commit) is null;
    }
}
