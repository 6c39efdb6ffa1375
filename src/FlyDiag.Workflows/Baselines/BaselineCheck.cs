using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Running;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Baselines;

/// <summary>Measures one commit in pairs with its baselines. The commit's side is its ordinary run.</summary>
internal sealed class BaselineCheck(UserProject project, SamplingPlan plan, ComparisonOptions options)
{
    /// <param name="isNightly">A night goes on from nights alone, and a backfill from any check.</param>
    public async Task<BaselineFinder> FinderAsync(CommitInfo commit, bool isNightly, CancellationToken cancellation)
    {
        Func<string, int?> distanceOf;
        try
        {
            var ancestors = (await project.Commits.AncestorsAsync(commit.Id, cancellation))
                .Index()
                .ToDictionary(entry => entry.Item, entry => (int?)entry.Index);
            distanceOf = ancestors.GetValueOrDefault;
        }
        catch (InputException failure)
        {
            // Without the history, no baseline can be known to be gone, so none is given up.
            project.Progress.Warn(failure.Message);
            distanceOf = _ => 0;
        }

        return new BaselineFinder(
            commit,
            distanceOf,
            new CheckpointStore(project.Store).LoadHeads(),
            isNightly,
            project.Store
        );
    }

    /// <param name="finished">Is given the run before the comparisons go on, and after an interruption too.</param>
    public async Task<CheckedCommit> MeasureAsync(
        Workload workload,
        CommitInfo commit,
        IReadOnlyList<Watch> watches,
        Action<Run> finished,
        CancellationToken cancellation
    )
    {
        // In the cache, like its baselines: a build must not write to the checkout, nor find more there than they do.
        using var revision = await project.Revisions.OpenAsync(commit, workload, cancellation);
        using var baselines = new BaselineRevisions();
        Dictionary<string, string> unavailable = [];
        var isMeasured = watches.ToLookup(one => options.Measure.Includes(MetricCatalog.Of(one.Key.Metric)));
        var paired = isMeasured[true]
            .Where(one => one.Baseline is not null && (one.Baseline.Commit != commit.Id || commit.Dirty));
        foreach (var alike in paired.GroupBy(one => one.Baseline!.Commit, one => one.Key))
        {
            try
            {
                var before = await project.Commits.CommitAsync(alike.Key, cancellation);
                project.Progress.Note($"Baseline: {Figures.Commit(before)} {before.Title}");
                await baselines.AddAsync(project.Revisions, before, workload, [.. alike], cancellation);
            }
            catch (InputException failure)
            {
                unavailable[alike.Key] = failure.Message;
            }
        }

        var measurement = await RunMeasurement.BuildAsync(
            project,
            workload,
            revision,
            baselines,
            plan,
            options.Measure,
            cancellation
        );
        var run = await measurement.RunAsync(commit, cancellation);
        finished(run);
        project.Progress.Measured(run);
        cancellation.ThrowIfCancellationRequested();
        return new CheckedCommit(
            run,
            [.. isMeasured[true]],
            await measurement.CompareAsync(commit, options, cancellation),
            unavailable
        )
        {
            Held = [.. isMeasured[false]],
        };
    }
}
