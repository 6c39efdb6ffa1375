using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Inspecting;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

/// <summary>Compares two commits and, if the later one is slower or fails, searches the commits between them.</summary>
internal sealed class BisectWorkflow(UserProject project, RevisionComparer comparer, bool withProfile)
{
    public async Task<BisectResult> RunAsync(
        WorkloadRequest request,
        string goodName,
        string badName,
        CancellationToken cancellation
    )
    {
        var good = await project.Commits.CommitAsync(goodName, cancellation);
        var bad = await project.Commits.CommitAsync(badName, cancellation);
        if (good.Id == bad.Id || !await project.Commits.IsAncestorAsync(good.Id, bad.Id, cancellation))
        {
            throw new InputException(
                good.Version is null
                    ? $"'{goodName}' is not an ancestor of '{badName}'; the good commit must be the older one"
                    : $"{goodName} does not come before {badName}; the good version must be the older one"
            );
        }

        var line = await CommitLine.BetweenAsync(project, good.Id, bad, cancellation);
        if (!(await line.AtAsync(1, cancellation)).Parents.Contains(good.Id))
        {
            throw new InputException(
                $"'{goodName}' is not among the first parents of '{badName}'; name a commit of the main line"
            );
        }

        var workload = await request.ResolveAsync(project.Progress.Warn, cancellation);
        project.Revisions.RequireRevisedSubject(workload);
        var ends = await comparer.UntilSlower().CompareAsync(good, bad, workload, cancellation);
        project.Progress.Compared(ends);

        var slower = ends
            .Results.Where(result => result.Verdict == Verdict.Slower)
            .MaxBy(result => (result.Flags.Count == 0, result.Ratio!.Low));
        if ((ends.Results.FirstOrDefault(Bisection.IsBreakage) ?? slower) is { } target)
        {
            return await SearchAsync(line, target, workload.Only([target.Id]), cancellation);
        }

        if (
            ends.Overall.Where(result => result.Verdict == Verdict.Slower).MaxBy(result => result.Ratio!.Low) is
            { } overall
        )
        {
            return await SearchAsync(
                line,
                overall.AsRow(),
                workload.Only(ends.TimedCasesOf(overall.Subject)),
                cancellation
            );
        }

        var reason = ends.HasFailure ? "GOOD or BAD could not be measured" : "BAD is not clearly slower than GOOD";
        return new BisectResult(null, reason, []) { EndFailed = ends.HasFailure };
    }

    private async Task<BisectResult> SearchAsync(
        CommitLine line,
        ComparisonResult target,
        Workload workload,
        CancellationToken cancellation
    )
    {
        var found = await line.SearchAsync(comparer, target, workload, lastGood: null, cancellation);
        if (found.LastComparison is { } last && found.Commit is not null)
        {
            found = found with { Chart = comparer.PublishAndList(last) };
        }

        return withProfile && found is { Commit: not null, Confirmation.Ratio: not null }
            ? found with
            {
                Growth = await new GrowthWorkflow(project).TryExplainAsync(found.Suspects[0], workload, cancellation),
            }
            : found;
    }
}
