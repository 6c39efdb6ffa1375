using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

/// <summary>
/// Stores a comparison's pairs, and takes up those of the last one of the same trees, cases and machine.
/// </summary>
internal sealed class Continuation(string trees, IReadOnlyList<string> cases, PairedComparison? earlier)
{
    /// <param name="isWanted">Otherwise nothing is taken up.</param>
    public static async Task<Continuation> OfAsync(
        UserProject project,
        (CommitInfo Before, CommitInfo After) ends,
        Workload workload,
        bool isWanted,
        CancellationToken cancellation
    )
    {
        var changes = await UncommittedChanges.OfAsync(project.Checkout, ends.After, cancellation);
        var trees = Fingerprints.Of(ends.Before.Id, changes.Fingerprint(), ThisMachine.Describe().Fingerprint);
        var cases = workload.Cases.Select(one => Fingerprints.Of(one.Id, one.Fingerprint)).ToList();
        var earlier = isWanted
            ? new ComparisonStore(project.Store)
                .WithPairs(ends.Before, ends.After)
                .FirstOrDefault(one => one.Pairs!.Trees == trees && !cases.Except(one.Pairs.Cases).Any())
            : null;
        if (isWanted && earlier is null)
        {
            project.Progress.Warn(
                "no stored comparison has the same files, cases and machine, so this one starts afresh"
            );
        }

        return new Continuation(trees, cases, earlier);
    }

    /// <summary>A metric of the whole subject means something else once cases are left out.</summary>
    public ComparisonOptions Resume(ComparisonOptions options) =>
        earlier?.Pairs is { } pairs
            ? options.ForLook(
                pairs.Looks + 1,
                pairs.Metrics.Where(one =>
                    pairs.Cases.Count == cases.Count || !MetricCatalog.Of(one.Metric).IsOfSubject
                )
            )
            : options;

    /// <summary>With the pairs to store, and with the doubts that came with the earlier ones.</summary>
    public PairedComparison Conclude(PairedComparison comparison)
    {
        var before = TimeSpan.FromSeconds(earlier?.Pairs!.Seconds * cases.Count / earlier?.Pairs!.Cases.Count ?? 0);
        var metrics = comparison
            .Verdicts.Where(one => one is { Case: null, Readings.Count: > 0 })
            .Select(one => new MetricPairs(one.Subject, one.Metric, one.Readings))
            .ToList();
        var looks = (earlier?.Pairs!.Looks ?? 0) + 1;
        return comparison with
        {
            Verdicts =
            [
                .. comparison.Verdicts.Select(one =>
                    one with
                    {
                        Flags = [.. one.Flags.UnionBy(earlier?.Like(one)?.Flags ?? [], flag => flag.Kind)],
                    }
                ),
            ],
            Notes = earlier is null
                ? comparison.Notes
                : [.. comparison.Notes, $"It includes the pairs of {Wording.Count(looks - 1, "earlier comparison")}."],
            Spent = comparison.Spent + before,
            Pairs =
                metrics.Count == 0
                    ? null
                    : new StoredPairs(trees, cases, looks, (comparison.Spent + before).TotalSeconds, metrics),
        };
    }
}
