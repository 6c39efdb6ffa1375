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

/// <summary>
/// Measures one commit in pairs with its baselines. The commit's own side of the pairs is also its ordinary run.
/// </summary>
internal sealed class BaselineCheck(UserProject project, SamplingPlan plan, ComparisonOptions options)
{
    /// <summary>Creates the finder of baselines for a commit, from its ancestors and the stored checkpoints.</summary>
    /// <param name="isNightly">
    /// True for a night, which continues only from other nights. A backfill continues from any checkpoint.
    /// </param>
    public async Task<BaselineFinder> CreateFinderAsync(
        CommitInfo commit,
        bool isNightly,
        CancellationToken cancellation
    )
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
            // Without the history, no baseline can be shown to be gone, so every commit is treated as an ancestor.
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

    /// <summary>
    /// Builds the commit and its baselines, takes the commit's run, and compares the commit with each baseline.
    /// </summary>
    /// <param name="finished">
    /// A callback that receives the run before the comparisons continue. It is also called after an interruption.
    /// </param>
    public async Task<CheckedCommit> MeasureAsync(
        Workload workload,
        CommitInfo commit,
        IReadOnlyList<Watch> watches,
        Action<Run> finished,
        CancellationToken cancellation
    )
    {
        // The commit is built in the cache, like its baselines. Its build must not write to the user's checkout, or
        // find files there that the baselines' builds do not have.
        using var revision = await project.Revisions.OpenAsync(commit, workload, cancellation);
        using var baselines = new BaselineRevisions();
        Dictionary<string, string> unavailable = [];
        var byIsMeasured = watches.ToLookup(watch => options.Measure.Includes(MetricCatalog.Of(watch.Key.Metric)));
        var paired = byIsMeasured[true]
            .Where(watch => watch.Baseline is not null && (watch.Baseline.Commit != commit.Id || commit.Dirty));
        foreach (var ofBaseline in paired.GroupBy(watch => watch.Baseline!.Commit, watch => watch.Key))
        {
            try
            {
                var before = await project.Commits.CommitAsync(ofBaseline.Key, cancellation);
                project.Progress.Note($"Baseline: {ProgressFormat.Commit(before)} {before.Title}");
                await baselines.AddAsync(project.Revisions, before, workload, [.. ofBaseline], cancellation);
            }
            catch (InputException failure)
            {
                unavailable[ofBaseline.Key] = failure.Message;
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
            [.. byIsMeasured[true]],
            await measurement.CompareAsync(commit, options, cancellation),
            unavailable
        )
        {
            Unmeasured = [.. byIsMeasured[false]],
        };
    }
}
