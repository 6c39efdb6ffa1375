using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;
using FlyDiag.Workflows.Baselines;
using FlyDiag.Workflows.NightRules;

namespace FlyDiag.Workflows.Nightly;

/// <summary>What a night has found.</summary>
/// <param name="Changes">The changes to report tonight: confirmed changes, suspicions and failures.</param>
/// <param name="Known">The changes that an earlier night has reported, or whose commit is accepted.</param>
/// <param name="Checkpoint">The night's checkpoint without its changes, which <c>ToStore</c> adds.</param>
internal sealed record NightOutcome(
    CheckedCommit Measured,
    List<Change> Changes,
    List<Change> Known,
    Checkpoint Checkpoint
)
{
    /// <summary>The earlier regressions that are still there, or were until tonight.</summary>
    public IReadOnlyList<ChangeMark> Earlier { get; init; } = [];

    /// <summary>All of the night's comparisons except those with the baselines.</summary>
    public required IReadOnlyList<PairedComparison> OtherComparisons { get; init; }

    public required IReadOnlyList<(CaseId Case, string Cause)> FailedFollowUps { get; init; }

    public required IReadOnlyList<string> Notices { get; init; }

    /// <summary>The comparisons that decide tonight's result.</summary>
    public IReadOnlyList<PairedComparison> Deciding => [.. Measured.Comparisons, .. Checkpoint.FollowUps];

    public IEnumerable<MetricVerdict> Verdicts => Deciding.SelectMany(comparison => comparison.Verdicts);

    /// <summary>The cases that could not be checked tonight, each with the reason.</summary>
    public IEnumerable<(CaseId Case, string Cause)> Unchecked => Failures(startsAfresh: false).Concat(FailedFollowUps);

    /// <summary>The cases whose history begins tonight, because the baseline cannot answer them.</summary>
    public IEnumerable<(CaseId Case, string Cause)> Restarted => Failures(startsAfresh: true);

    /// <summary>
    /// Converts changes into rulings, for the folder <c>rulings/</c> and for the older lists in a night's JSON.
    /// </summary>
    public RulingBuilder Rulings => new(Measured.Run, [.. Measured.Comparisons, .. OtherComparisons]);

    public void Store(RunStore store) => new CheckpointStore(store).Add(ToStore(), Rulings.Of(ToStore().Changes!));

    /// <summary>
    /// Returns the checkpoint with the changes to store. Suspicions are stored separately, a change of the working tree
    /// belongs to no commit, and a failure is stored only on the night when it begins.
    /// </summary>
    public Checkpoint ToStore()
    {
        var changes = Changes.Concat(Known.Where(change => change.IsConfirmed));
        return Checkpoint with
        {
            Changes = [.. changes.Where(change => change.Verdict != Verdict.Unclear && !change.Uncommitted)],
        };
    }

    private IEnumerable<(CaseId, string)> Failures(bool startsAfresh) =>
        Measured
            .Failures.Where(failure =>
                BaselineRule.StartsAfresh(failure.Watch, Measured.VerdictOn(failure.Watch)) == startsAfresh
            )
            .Select(failure => (failure.Watch.Id, failure.Cause));
}
