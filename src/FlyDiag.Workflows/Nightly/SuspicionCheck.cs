using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;
using FlyDiag.Workflows.Comparing;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Nightly;

/// <summary>
/// Puts each new suspicion in the history to a paired comparison. What was reported or accepted before is not new.
/// </summary>
/// <param name="tonight">The checkout as it is.</param>
internal sealed class SuspicionCheck(
    UserProject project,
    RevisionComparer comparer,
    Workload workload,
    History history,
    CommitInfo tonight,
    IReadOnlyList<Ruling> earlier
)
{
    /// <summary>A suspicion that stays unclear, or cannot be measured, is tried on this many nights.</summary>
    private const int MostAttempts = 3;

    private readonly string machine = ThisMachine.Describe().Fingerprint;
    private readonly Dictionary<string, int> places = Suspicions.PlacesOf(history);

    public List<Ruling> Rulings { get; } = [];

    /// <summary>The folders of the comparisons' charts.</summary>
    public List<string> Charts { get; } = [];

    /// <param name="accepted">Full hashes.</param>
    public async Task RunAsync(IReadOnlyList<string> accepted, CancellationToken cancellation)
    {
        var watched = workload
            .Entries.Select(entry =>
                (entry.Subject.Name, entry.Case.Name, entry.Case.FingerprintFor(entry.Subject.Fingerprint()))
            )
            .ToHashSet();
        var suspicions = Suspicions
            .In(
                history,
                key =>
                    key.Machine == machine
                    && key.Engine == Engines.Sampler
                    && watched.Contains((key.Subject, key.Case, key.Fingerprint)),
                comparer.Threshold
            )
            .ToList();
        var widened = suspicions
            .Where(suspicion => suspicion.Wider is not null)
            .Select(suspicion => suspicion with { CommitRange = suspicion.Wider!.Value });
        foreach (
            var alike in suspicions
                .GroupBy(suspicion => suspicion.CommitRange)
                .Concat(widened.GroupBy(suspicion => suspicion.CommitRange))
        )
        {
            if (
                alike.Where(IsOpen).ToList() is { Count: > 0 } open
                && !await HoldsAnyAsync(alike.Key, accepted, cancellation)
            )
            {
                await RuleAsync(alike.Key, open, cancellation);
            }
        }
    }

    private bool IsOpen(Suspicion suspicion)
    {
        var attempts = RulingsOn(suspicion, earlier)
            .Where(ruling => ruling.CommitRange == suspicion.CommitRange)
            .ToList();
        return !RulingsOn(suspicion, [.. earlier, .. Rulings])
                .Any(ruling => ruling.Verdict == Verdict.Slower && ruling.CommitRange.Overlaps(suspicion.CommitRange))
            && !RulingsOn(suspicion, Rulings).Any(ruling => ruling.CommitRange == suspicion.CommitRange)
            && attempts.Count < MostAttempts
            && attempts.All(ruling => ruling.Verdict is Verdict.Unclear or Verdict.Failed);
    }

    private IEnumerable<(CommitRange CommitRange, Verdict Verdict)> RulingsOn(
        Suspicion suspicion,
        IEnumerable<Ruling> rulings
    ) =>
        from ruling in rulings
        where
            (ruling.Machine, ruling.Subject, ruling.Case, ruling.Fingerprint)
            == (machine, suspicion.Subject, suspicion.Case, suspicion.Fingerprint)
        where places.ContainsKey(ruling.Before) && places.ContainsKey(ruling.After)
        select (new CommitRange(places[ruling.Before], places[ruling.After]), ruling.Result.Verdict);

    private async Task<bool> HoldsAnyAsync(
        CommitRange range,
        IReadOnlyList<string> commits,
        CancellationToken cancellation
    )
    {
        var (before, after) = (history.Commits[range.Before].Id, history.Commits[range.After].Id);
        foreach (var commit in commits)
        {
            if (
                commit == after
                || (
                    await project.Repository.IsAncestorAsync(commit, after, cancellation)
                    && !await project.Repository.IsAncestorAsync(commit, before, cancellation)
                )
            )
            {
                return true;
            }
        }

        return false;
    }

    private async Task RuleAsync(CommitRange range, List<Suspicion> open, CancellationToken cancellation)
    {
        var (before, after) = (
            history.Commits[range.Before] with
            {
                Dirty = false,
            },
            history.Commits[range.After] with
            {
                Dirty = false,
            }
        );
        var absent =
            await project.Repository.TryResolveAsync(before.Id, cancellation) is null ? before
            : await project.Repository.TryResolveAsync(after.Id, cancellation) is null ? after
            : null;
        Comparison? comparison = null;
        if (absent is null)
        {
            var suspected = workload.BySubject(
                (subject, measured) =>
                    open.Any(suspicion => suspicion.Subject == subject.Name && suspicion.Case == measured.Name)
            );
            comparison = await comparer.CompareAsync(
                before,
                after.Id == tonight.Id ? tonight : after,
                suspected,
                cancellation
            );
            Charts.Add(comparer.Publish(comparison));
        }

        Rulings.AddRange(
            open.DistinctBy(suspicion => (suspicion.Subject, suspicion.Case))
                .Select(suspicion =>
                {
                    var result = comparison
                        ?.Results.Where(result => result.Subject == suspicion.Subject && result.Case == suspicion.Case)
                        .MaxBy(Gravity)
                        ?? new ComparisonResult(suspicion.Subject, suspicion.Case, Metric.Total, Verdict.Failed)
                        {
                            Detail = $"the commit {absent!.Id} is not in this clone; fetch it",
                        };
                    return new Ruling(
                        machine,
                        suspicion.Subject,
                        suspicion.Case,
                        suspicion.Fingerprint,
                        before.Id,
                        after.Id,
                        result
                    );
                })
        );
    }

    /// <summary>Of a case's two metrics, the graver one stands for it.</summary>
    private static (bool, bool, double) Gravity(ComparisonResult result) =>
        (result.Verdict == Verdict.Slower, result.Verdict == Verdict.Unclear, result.Ratio?.Median ?? 0);
}
