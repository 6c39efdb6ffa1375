using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Running;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Baselines;

/// <summary>A commit's run, and what it came to against each case's baseline.</summary>
/// <param name="Unavailable">Why a baseline commit could not be checked out.</param>
internal sealed record CheckedCommit(
    Run Run,
    IReadOnlyList<WatchedCase> Cases,
    IReadOnlyList<Comparison> Comparisons,
    IReadOnlyDictionary<string, string> Unavailable
)
{
    public CaseRulings Rulings => new(Run.Machine.Fingerprint, Cases);

    public bool Answered(CaseId id) =>
        Run.Results.Any(result => (result.Subject, result.Case, result.Status) == (id.Subject, id.Case, CaseStatus.Ok));
}

/// <summary>Measures one commit in pairs with its baselines. The commit's side is stored as its ordinary run.</summary>
internal sealed class BaselineCheck(UserProject project, SamplingPlan plan, ComparisonOptions options)
{
    public async Task<BaselineFinder> FinderAsync(
        string commit,
        IEnumerable<PairedCheck> checks,
        IReadOnlyList<Ruling> rulings,
        CancellationToken cancellation
    )
    {
        Func<string, int?> distanceOf;
        try
        {
            var ancestors = (await project.Commits.AncestorsAsync(commit, cancellation))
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

        return new BaselineFinder(commit, distanceOf, checks, project.Store.LoadSummaries(), rulings);
    }

    public async Task<CheckedCommit> MeasureAsync(
        Workload workload,
        Revision revision,
        CommitInfo commit,
        IReadOnlyList<WatchedCase> cases,
        CancellationToken cancellation
    )
    {
        using var baselines = new BaselineRevisions();
        Dictionary<string, string> unavailable = [];
        var paired = cases.Where(one => one.Baseline is not null && (one.Baseline.Commit != commit.Id || commit.Dirty));
        foreach (var alike in paired.GroupBy(one => one.Baseline!.Commit, one => one.Id))
        {
            try
            {
                var before = await project.Commits.CommitAsync(alike.Key, cancellation);
                project.Progress.Note($"Baseline: {Figures.Commit(before)} {before.Title}");
                await baselines.AddAsync(project.Revisions, before, alike, cancellation);
            }
            catch (InputException failure)
            {
                unavailable[alike.Key] = failure.Message;
            }
        }

        var measurement = await RunMeasurement.BuildAsync(project, workload, revision, baselines, plan, cancellation);
        var run = await measurement.RunAsync(commit, cancellation);
        project.Save(run);
        project.Progress.Measured(run);
        cancellation.ThrowIfCancellationRequested();
        return new CheckedCommit(
            run,
            cases,
            await measurement.CompareAsync(commit, options, cancellation),
            unavailable
        );
    }
}
