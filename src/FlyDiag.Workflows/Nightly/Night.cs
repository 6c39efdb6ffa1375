using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Baselines;
using FlyDiag.Workflows.Comparing;

namespace FlyDiag.Workflows.Nightly;

/// <summary>What a night has come to.</summary>
/// <param name="Changes">All that is news: confirmed, suspected, or failing.</param>
/// <param name="Known">Reported by an earlier night.</param>
/// <param name="Checkpoint">As yet without its changes.</param>
internal sealed record NightOutcome(
    CheckedCommit Measured,
    List<Change> Changes,
    List<Change> Known,
    Checkpoint Checkpoint
)
{
    public required IReadOnlyList<Change> Accepted { get; init; }

    /// <summary>Beside those with the baselines.</summary>
    public required IReadOnlyList<PairedComparison> Further { get; init; }

    /// <summary>On which the night's word rests.</summary>
    public required IReadOnlyList<MetricVerdict> Verdicts { get; init; }

    public required IReadOnlyList<(CaseId Case, string Cause)> Unchecked { get; init; }

    public required IReadOnlyList<(CaseId Case, string Cause)> Restarted { get; init; }

    public required IReadOnlyList<string> Notices { get; init; }

    /// <summary>Uncommitted changes belong to no commit, and a failure is stored when it begins.</summary>
    public Checkpoint ToStore() =>
        Checkpoint with
        {
            Changes =
            [
                .. Changes
                    .Concat(Known.Where(change => change.IsConfirmed))
                    .Concat(Accepted)
                    .Where(change => change.Verdict != Verdict.Unclear && !change.Uncommitted),
            ],
        };
}

/// <summary>The course of one night, on real commits or a simulation's.</summary>
/// <param name="options">With a night's risk.</param>
internal sealed class Night(
    IRevisionHistory history,
    IRevisionComparer comparer,
    ComparisonOptions options,
    AcceptedCommits accepted,
    IProgressListener progress
)
{
    /// <param name="reported">The changes of earlier nights.</param>
    /// <param name="measure">Measures tonight's tree beside these baselines.</param>
    public async Task<NightOutcome> RunAsync(
        CommitInfo tonight,
        BaselineFinder finder,
        List<Watch> watches,
        IReadOnlyList<Change> reported,
        Func<List<Watch>, Task<CheckedCommit>> measure,
        CancellationToken cancellation
    )
    {
        var followUps = new FollowUps(history, comparer, tonight, cancellation);
        var doubts = new OpenDoubts(watches, followUps);
        var stored = finder.DoubtsOn(watches.Select(watch => watch.Id).Distinct());
        var resumed = await doubts.TakeUpAsync(stored, accepted, options);

        var measured = await measure(watches.ConvertAll(watch => Past(resumed, watch, finder.DistanceOf)));
        var decision = new NightDecision(measured, followUps, accepted, options);
        await decision.DecideAsync();
        var fresh = doubts.Merge(decision.Changes, measured);
        List<Change> found = [.. resumed, .. decision.Changes.Where(change => change.Verdict != Verdict.Unclear)];

        var earlier = new EarlierReports(reported, tonight.Id);
        var failing = found.Where(change => change.Verdict == Verdict.Failed).ToLookup(earlier.CauseOf);
        var search = new CulpritSearch(history, comparer, options, progress, measured, cancellation);
        var parts = await search.DivideAsync([
            .. found.Where(change => change.Verdict == Verdict.Slower),
            .. failing[null],
        ]);

        // Nights that only count would never settle a suspicion about a time.
        var remainders = parts.Where(part => IsSuspicion(part) && options.Measure.Includes(part.Lead.Definition));
        var open = doubts.With(await search.NameSuspectsAsync([.. fresh, .. remainders]));

        var held = open.Select(doubt => doubt.Suspicion)
            .Where(suspicion => !parts.Exists(part => IsPartOf(suspicion, part)));
        var (baselines, comparisons) = decision.Next([.. found, .. held], finder.DistanceOf);
        var isKnown = parts.Where(part => !IsSuspicion(part)).ToLookup(earlier.Include);
        return new NightOutcome(
            measured,
            [
                .. isKnown[false],
                .. open.Select(doubt => doubt.Suspicion),
                .. found.Where(change => change.Verdict == Verdict.Faster),
            ],
            [.. isKnown[true], .. failing.Select(alike => alike.Key).OfType<Change>()],
            new Checkpoint
            {
                Started = measured.Run.Started,
                Commit = tonight,
                Nightly = true,
                Accepted = await accepted.IdsAsync(),
                Comparisons = comparisons,
                Baselines = tonight.Dirty ? [] : baselines,
                Doubts = tonight.Dirty ? [] : open,
            }
        )
        {
            Accepted = decision.Accepted,
            Further = [.. followUps.Comparisons, .. search.Comparisons],
            Verdicts = [.. decision.Verdicts, .. followUps.Comparisons.SelectMany(one => one.Verdicts)],
            Unchecked = [.. decision.Unchecked, .. followUps.Unchecked],
            Restarted = decision.Restarted,
            Notices = search.Notices,
        };
    }

    private static bool IsSuspicion(Change change) => change.Verdict == Verdict.Unclear;

    /// <summary>
    /// A doubt about the remainder of a confirmed change must not hold the baseline before that change.
    /// </summary>
    private static bool IsPartOf(Change suspicion, Change part) =>
        part.IsConfirmed && part.Range.After == suspicion.Range.After && part.Covers.Intersect(suspicion.Covers).Any();

    /// <summary>Tonight is not held against a commit before a change that has just been confirmed.</summary>
    private static Watch Past(List<Change> resumed, Watch watch, Func<string, int?> distanceOf) =>
        resumed.Find(change =>
            change.Covers.Contains(watch.Key) && distanceOf(change.After) < distanceOf(watch.Baseline?.Commit ?? "")
        )
            is { } told
            ? watch with
            {
                Baseline = watch.At(told.After),
                LastCheck = null,
            }
            : watch;
}
