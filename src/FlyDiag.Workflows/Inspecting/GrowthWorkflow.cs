using FlyDiag.Measuring;
using FlyDiag.Profiling;
using FlyDiag.Reporting.Profiles;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Causes;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Inspecting;

/// <summary>The result of comparing two revisions' profiles of one case.</summary>
/// <param name="BaseMs">The base's total profiled time per sample.</param>
/// <param name="Page">The path of the page with the differential flame graph.</param>
internal sealed record ProfileComparison(
    CaseId Case,
    double BaseMs,
    double HeadMs,
    IReadOnlyList<FunctionGrowth> Grew,
    string Page
)
{
    /// <summary>
    /// The part of the slowdown in which the profiler saw nothing run, or null unless that is most of the slowdown.
    /// </summary>
    public double? WaitingMs { get; init; }
}

/// <summary>Profiles two revisions on one case, to find the functions whose time grew.</summary>
internal sealed class GrowthWorkflow(UserProject project)
{
    private const int Decimals = 2;

    private static readonly TimeSpan BriefLength = TimeSpan.FromSeconds(8);

    /// <summary>Returns either the comparison of the two profiles, or the side that could not be profiled.</summary>
    public async Task<(ProfileComparison? Growth, RecordedCase? Failed)> RunAsync(
        CommitInfo before,
        CommitInfo after,
        Workload workload,
        TimeSpan length,
        CancellationToken cancellation
    )
    {
        // Both revisions stay open, since their sources show which functions were edited.
        using var oldRevision = await project.Revisions.OpenAsync(before, workload, cancellation);
        using var newRevision = await project.Revisions.OpenAsync(after, workload, cancellation);
        List<(RecordedCase Recorded, Subject? Subject)> sides = [];
        foreach (var (commit, revision) in new[] { (before, oldRevision), (after, newRevision) })
        {
            project.Progress.Note($"Profiling {ProgressFormat.Commit(commit)}");
            sides.Add(await ProfileWorkflow.RecordAsync(project, revision, workload, length, cancellation));
            if (sides[^1].Recorded.Failure is not null)
            {
                return (null, sides[^1].Recorded);
            }
        }

        var (old, now) = (sides[0].Recorded, sides[1].Recorded);
        var profiles = ProfilePair.Of(old, now);
        var grew = profiles.FunctionsThatGrew(sides[0].Subject!, sides[1].Subject!);
        var folder = ProfileWorkflow.NewPath(project);
        SpeedscopeFile.Write(Path.Combine(folder, "base.speedscope.json"), old.Stacks);
        SpeedscopeFile.Write(Path.Combine(folder, "head.speedscope.json"), now.Stacks);
        var (id, page) = (new CaseId(old.Subject, old.Case), Path.Combine(folder, "index.html"));
        var graph = FlameGraph.Of(old.Profile, now.Profile);
        AtomicFile.Write(page, FlamePage.Render(id, before, after, grew, graph, profiles.WaitingMs));
        var (baseMs, headMs) = (Math.Round(graph.BaseMs, Decimals), Math.Round(graph.HeadMs, Decimals));
        var growth = new ProfileComparison(id, baseMs, headMs, grew.ConvertAll(FunctionGrowth.Of), page);
        return (growth with { WaitingMs = profiles.WaitingMs }, null);
    }

    /// <summary>
    /// Profiles a culprit and its parent on the largest case of a change in time. Returns null if the metric is not a
    /// time, or if profiling fails.
    /// </summary>
    public async Task<ProfileComparison?> TryExplainAsync(
        CommitInfo culprit,
        MetricVerdict change,
        Workload workload,
        CancellationToken cancellation
    )
    {
        if (change.Definition.Unit != MetricUnit.Milliseconds)
        {
            return null;
        }

        string cause;
        try
        {
            var changed = workload.Only(change.Covers.Select(key => key.Id));
            var (subject, largest) = changed.Entries.MaxBy(entry => entry.Case.Document.LineCount);
            var parent = await project.Commits.CommitAsync(culprit.Parents[0], cancellation);
            var (growth, failed) = await RunAsync(
                parent,
                culprit,
                workload.Only([new CaseId(subject.Name, largest.Name)]),
                BriefLength,
                cancellation
            );
            if (growth is not null)
            {
                return growth;
            }

            cause = failed!.Failure!.Detail;
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            // A failure of the profiler must not affect the verdict.
            cause = failure.Message;
        }

        project.Progress.Note($"There is no profile of {ProgressFormat.Commit(culprit)}: {cause}");
        return null;
    }
}
