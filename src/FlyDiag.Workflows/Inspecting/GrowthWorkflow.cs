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

/// <summary>Two revisions' profiles of one case, held against each other.</summary>
/// <param name="BaseMs">All the recorded work, per sample.</param>
/// <param name="Page">The differential flame graph.</param>
internal sealed record Growth(
    CaseId Case,
    double BaseMs,
    double HeadMs,
    IReadOnlyList<FunctionGrowth> Grew,
    string Page
)
{
    /// <summary>The part of the change in which nothing was seen to run; null unless that is most of it.</summary>
    public double? WaitingMs { get; init; }
}

internal sealed class GrowthWorkflow(UserProject project)
{
    private const int Decimals = 2;

    private static readonly TimeSpan BriefLength = TimeSpan.FromSeconds(8);

    /// <summary>Either the growth, or the side that could not be measured.</summary>
    public async Task<(Growth? Growth, RecordedCase? Failed)> RunAsync(
        CommitInfo before,
        CommitInfo after,
        Workload workload,
        TimeSpan length,
        CancellationToken cancellation
    )
    {
        // Both stay open, since their sources tell which functions were edited.
        using var oldRevision = await project.Revisions.OpenAsync(before, workload, cancellation);
        using var newRevision = await project.Revisions.OpenAsync(after, workload, cancellation);
        List<(RecordedCase Recorded, Subject? Subject)> sides = [];
        foreach (var (commit, revision) in new[] { (before, oldRevision), (after, newRevision) })
        {
            project.Progress.Note($"Profiling {Figures.Commit(commit)}");
            sides.Add(await ProfileWorkflow.RecordAsync(project, revision, workload, length, cancellation));
            if (sides[^1].Recorded.Failure is not null)
            {
                return (null, sides[^1].Recorded);
            }
        }

        var (old, now) = (sides[0].Recorded, sides[1].Recorded);
        var profiles = new ProfilePair(old, now);
        var grew = profiles.Grew(sides[0].Subject!, sides[1].Subject!);
        var folder = ProfileWorkflow.NewPath(project);
        SpeedscopeFile.Write(Path.Combine(folder, "base.speedscope.json"), old.Stacks);
        SpeedscopeFile.Write(Path.Combine(folder, "head.speedscope.json"), now.Stacks);
        var (id, page) = (new CaseId(old.Subject, old.Case), Path.Combine(folder, "index.html"));
        var graph = FlameGraph.Of(old.Profile, now.Profile);
        AtomicFile.Write(page, FlamePage.Render(id, before, after, grew, graph, profiles.WaitingMs));
        var (baseMs, headMs) = (Math.Round(graph.BaseMs, Decimals), Math.Round(graph.HeadMs, Decimals));
        var growth = new Growth(id, baseMs, headMs, grew.ConvertAll(FunctionGrowth.Of), page);
        return (growth with { WaitingMs = profiles.WaitingMs }, null);
    }

    /// <summary>
    /// Profiles a culprit on the largest case of a change in time. Gives null for another metric, and where that fails.
    /// </summary>
    public async Task<Growth?> TryExplainAsync(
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
            // Whatever a profiler does, the verdict stands.
            cause = failure.Message;
        }

        project.Progress.Note($"There is no profile of {Figures.Commit(culprit)}: {cause}");
        return null;
    }
}
