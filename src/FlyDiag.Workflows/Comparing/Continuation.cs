using FlyDiag.Measuring;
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

/// <param name="IsWanted">Otherwise pairs are only stored, and none are taken up.</param>
/// <param name="Markdown">The command writes this file, so a change to it is no reason to start afresh.</param>
internal sealed record ContinueRequest(bool IsWanted, string? Markdown);

/// <summary>Stores a comparison's pairs, and takes up those of the last one that measured exactly the same.</summary>
/// <param name="candidates">
/// These are the stored comparisons of the two commits, newest first; null if none is wanted.
/// </param>
internal sealed class Continuation(
    MeasuredInputs inputs,
    IEnumerable<PairedComparison>? candidates,
    IProgressListener progress
)
{
    private IReadOnlyList<Subject> subjects = [];
    private string trees = "";
    private PairedComparison? earlier;

    public static async Task<Continuation> OfAsync(
        UserProject project,
        (CommitInfo Before, CommitInfo After) ends,
        Workload workload,
        ContinueRequest request,
        CancellationToken cancellation
    )
    {
        var lent = ends.After.Version is null ? await LentPackages.FindAsync(project.Checkout, cancellation) : [];
        return new Continuation(
            new MeasuredInputs(project, workload, lent, request.Markdown),
            request.IsWanted ? new ComparisonStore(project.Store).WithPairs(ends.Before, ends.After) : null,
            project.Progress
        );
    }

    /// <summary>Gives the options with the earlier pairs, if those were taken of these very subjects.</summary>
    public ComparisonOptions Resume(
        ComparisonOptions options,
        IEnumerable<Revision> revisions,
        IReadOnlyList<Subject> built
    )
    {
        trees = Fingerprints.Of(revisions.Select(revision => revision.Sources), ThisMachine.Describe().Fingerprint);
        subjects = built;
        if (candidates is null)
        {
            return options;
        }

        var cases = inputs.OfCases(subjects);
        earlier = candidates.FirstOrDefault(old => old.Pairs!.Trees == trees && !cases.Except(old.Pairs.Cases).Any());
        if (earlier?.Pairs is not { } pairs)
        {
            progress.Warn(
                "no stored comparison has the same builds, settings, workspace files, environment and machine, "
                    + "so this one starts afresh"
            );
            return options;
        }

        // A metric of the whole subject means something else once cases are left out.
        var hasAllCases = pairs.Cases.Count == cases.Count;
        var usable = pairs.Metrics.Where(stored => hasAllCases || !MetricCatalog.Of(stored.Metric).IsOfSubject);
        return options.ForLook(pairs.Looks + 1, usable);
    }

    /// <summary>With the pairs to store, and with the doubts that came with the earlier ones.</summary>
    public PairedComparison Conclude(PairedComparison comparison)
    {
        var metrics = comparison
            .Verdicts.Where(one => one is { Case: null, Readings.Count: > 0 })
            .Select(one => new MetricPairs(one.Subject, one.Metric, one.Readings))
            .ToList();

        // The files are listed after the launches, since a server may write its own into the workspace.
        var cases = metrics.Count > 0 ? inputs.OfCases(subjects) : [];
        var before = TimeSpan.FromSeconds(earlier?.Pairs!.Seconds * cases.Count / earlier?.Pairs!.Cases.Count ?? 0);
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
