using FlyDiag.Profiling;
using FlyDiag.Reporting.Profiles;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Inspecting;

/// <summary>Two revisions' profiles of one case, held against each other.</summary>
/// <param name="BaseMs">All the recorded work, per sample.</param>
/// <param name="Page">The differential flame graph.</param>
internal sealed record Growth(double BaseMs, double HeadMs, IReadOnlyList<FunctionGrowth> Grew, string Page)
{
    /// <summary>The part of the change in which nothing was seen to run; null unless that is most of it.</summary>
    public double? WaitingMs { get; init; }
}

internal sealed class GrowthWorkflow(UserProject project)
{
    /// <summary>How many functions go with a regression.</summary>
    public const int BriefList = 5;

    private const int Decimals = 2;

    /// <summary>Of a sample. Two profiles that are taken one after the other differ by this much anyway.</summary>
    private const double LeastWaiting = 0.15;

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
        List<RecordedCase> sides = [];
        foreach (var commit in new[] { before, after })
        {
            project.Progress.Note($"Profiling {Figures.Commit(commit)}");
            using var revision = await project.Revisions.OpenAsync(commit, cancellation);
            sides.Add(await ProfileWorkflow.RecordAsync(project, revision, workload, length, cancellation));
            if (sides[^1].Failure is not null)
            {
                return (null, sides[^1]);
            }
        }

        var (old, now) = (sides[0].Stacks, sides[1].Stacks);
        var changeMs = sides[1].ElapsedMs - sides[0].ElapsedMs;
        var grew = GrowthRanking
            .Between(old, now, changeMs)
            .ConvertAll(one => new FunctionGrowth(
                one.Function,
                Math.Round(one.BaseMs, Decimals),
                Math.Round(one.HeadMs, Decimals),
                sides[1].Places.GetValueOrDefault(one.Function).File,
                sides[1].Places.GetValueOrDefault(one.Function).Line
            ));
        var folder = ProfileWorkflow.NewPath(project);
        SpeedscopeFile.Write(Path.Combine(folder, "base.speedscope.json"), old);
        SpeedscopeFile.Write(Path.Combine(folder, "head.speedscope.json"), now);
        var page = Path.Combine(folder, "index.html");
        var graph = FlameGraph.Of(
            old.Select(stack => (stack.Methods, stack.Ms)),
            now.Select(stack => (stack.Methods, stack.Ms))
        );
        var unseen = changeMs - (graph.HeadMs - graph.BaseMs);
        double? waiting =
            changeMs > 0 && unseen > Math.Max(changeMs / 2, LeastWaiting * sides[0].ElapsedMs)
                ? Math.Round(Math.Min(unseen, changeMs), Decimals)
                : null;
        AtomicFile.Write(
            page,
            FlamePage.Render(new CaseId(sides[0].Subject, sides[0].Case), before, after, grew, graph, waiting)
        );
        return (
            new Growth(Math.Round(graph.BaseMs, Decimals), Math.Round(graph.HeadMs, Decimals), grew, page)
            {
                WaitingMs = waiting,
            },
            null
        );
    }

    /// <summary>
    /// For a commit that is to blame, on the largest of these cases. Null, with a note, where that fails.
    /// </summary>
    public async Task<Growth?> TryExplainAsync(CommitInfo culprit, Workload workload, CancellationToken cancellation)
    {
        string cause;
        try
        {
            var (subject, largest) = workload.Entries.MaxBy(entry => entry.Case.Document.LineCount);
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
