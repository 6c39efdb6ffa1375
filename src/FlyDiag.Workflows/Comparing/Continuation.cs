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

/// <summary>The user's options that concern <c>compare --continue</c>.</summary>
/// <param name="IsWanted">
/// Whether to continue an earlier comparison. If false, the new pairs are still stored, but no stored pairs are reused.
/// </param>
/// <param name="Markdown">
/// The path of the Markdown output, if any. The command writes this file itself, so a change to it is no reason to
/// start afresh.
/// </param>
internal sealed record ContinueRequest(bool IsWanted, string? Markdown);

/// <summary>
/// Implements <c>compare --continue</c>. It attaches a comparison's pairs to the result so that they are stored, and
/// reuses the pairs of the newest stored comparison that measured exactly the same thing.
/// </summary>
/// <param name="candidates">
/// The stored comparisons of the two commits, newest first, or null if the user did not ask to continue.
/// </param>
internal sealed class Continuation(
    MeasuredInputs inputs,
    IEnumerable<PairedComparison>? candidates,
    IProgressListener progress
)
{
    private IReadOnlyList<Subject> subjects = [];
    private string treesFingerprint = "";
    private PairedComparison? earlier;

    public static async Task<Continuation> OfAsync(
        UserProject project,
        (CommitInfo Before, CommitInfo After) ends,
        Workload workload,
        ContinueRequest request,
        CancellationToken cancellation
    )
    {
        var linked = ends.After.Version is null ? await LinkedPackages.FindAsync(project.Checkout, cancellation) : [];
        return new Continuation(
            new MeasuredInputs(project, workload, linked, request.Markdown),
            request.IsWanted ? new ComparisonStore(project.Store).WithPairs(ends.Before, ends.After) : null,
            project.Progress
        );
    }

    /// <summary>
    /// Returns the options with the pairs of an earlier comparison added, if one had the same sources, machine and
    /// inputs. Otherwise returns the options unchanged.
    /// </summary>
    public ComparisonOptions Resume(
        ComparisonOptions options,
        IEnumerable<Revision> revisions,
        IReadOnlyList<Subject> built
    )
    {
        treesFingerprint = Fingerprints.Of(
            revisions.Select(revision => revision.Sources),
            ThisMachine.Describe().Fingerprint
        );
        subjects = built;
        if (candidates is null)
        {
            return options;
        }

        var cases = inputs.CaseFingerprints(subjects);
        earlier = candidates.FirstOrDefault(candidate =>
            candidate.Pairs!.Trees == treesFingerprint && !cases.Except(candidate.Pairs.Cases).Any()
        );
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
        var usable = pairs.Metrics.Where(stored => hasAllCases || !MetricCatalog.Of(stored.Metric).IsPerSubject);
        return options.ForLook(pairs.Looks + 1, usable);
    }

    /// <summary>
    /// Returns the comparison with the pairs that are to be stored. If an earlier comparison was continued, its flags
    /// and the time that it spent are carried over.
    /// </summary>
    public PairedComparison Conclude(PairedComparison comparison)
    {
        var metrics = comparison
            .Verdicts.Where(verdict => verdict is { Case: null, Readings.Count: > 0 })
            .Select(verdict => new MetricPairs(verdict.Subject, verdict.Metric, verdict.Readings))
            .ToList();

        // The files are listed after the launches, since a server may write its own into the workspace.
        var cases = metrics.Count > 0 ? inputs.CaseFingerprints(subjects) : [];

        // The earlier comparison may have had more cases, so only the share of its time for these cases is added.
        var earlierSeconds = earlier?.Pairs!.Seconds * cases.Count / earlier?.Pairs!.Cases.Count ?? 0;
        var spent = comparison.Spent + TimeSpan.FromSeconds(earlierSeconds);
        var looks = (earlier?.Pairs!.Looks ?? 0) + 1;
        return comparison with
        {
            Verdicts =
            [
                .. comparison.Verdicts.Select(verdict =>
                    verdict with
                    {
                        Flags =
                        [
                            .. verdict.Flags.UnionBy(earlier?.FindMatching(verdict)?.Flags ?? [], flag => flag.Kind),
                        ],
                    }
                ),
            ],
            Notes = earlier is null
                ? comparison.Notes
                : [.. comparison.Notes, $"It includes the pairs of {Wording.Count(looks - 1, "earlier comparison")}."],
            Spent = spent,
            Pairs =
                metrics.Count == 0
                    ? null
                    : new StoredPairs(treesFingerprint, cases, looks, spent.TotalSeconds, metrics),
        };
    }
}
