using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;
using FlyDiag.Workflows.Baselines;
using FlyDiag.Workflows.NightRules;

namespace FlyDiag.Workflows.Nightly;

/// <summary>What a night has found.</summary>
/// <param name="Changes">These are news: confirmed, suspected or failing.</param>
/// <param name="Known">An earlier night has reported these, or their commit is accepted.</param>
/// <param name="Checkpoint">It does not have its changes yet.</param>
internal sealed record NightOutcome(
    CheckedCommit Measured,
    List<Change> Changes,
    List<Change> Known,
    Checkpoint Checkpoint
)
{
    /// <summary>These earlier regressions are still there, or were until tonight.</summary>
    public IReadOnlyList<ChangeMark> Earlier { get; init; } = [];

    /// <summary>These are all of the night's comparisons but those with the baselines.</summary>
    public required IReadOnlyList<PairedComparison> Further { get; init; }

    public required IReadOnlyList<(CaseId Case, string Cause)> FailedFollowUps { get; init; }

    public required IReadOnlyList<string> Notices { get; init; }

    /// <summary>These comparisons decide tonight's result.</summary>
    public IReadOnlyList<PairedComparison> Deciding => [.. Measured.Comparisons, .. Checkpoint.FollowUps];

    public IEnumerable<MetricVerdict> Verdicts => Deciding.SelectMany(comparison => comparison.Verdicts);

    public IEnumerable<(CaseId Case, string Cause)> Unchecked => Failures(startsAfresh: false).Concat(FailedFollowUps);

    /// <summary>The history of these cases begins tonight, because the baseline cannot answer them.</summary>
    public IEnumerable<(CaseId Case, string Cause)> Restarted => Failures(startsAfresh: true);

    /// <summary>It spells changes for <c>rulings/</c> and for the older lists of a night's JSON.</summary>
    public Rulings Rulings => new(Measured.Run, [.. Measured.Comparisons, .. Further]);

    public void Store(RunStore store) => new CheckpointStore(store).Add(ToStore(), Rulings.Of(ToStore().Changes!));

    /// <summary>Uncommitted changes belong to no commit, and a failure is stored only when it begins.</summary>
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
