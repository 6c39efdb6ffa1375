using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

/// <summary>Compares two commits and, if the later one is slower or fails, searches the commits between them.</summary>
internal sealed class BisectWorkflow(UserProject project, RevisionComparer comparer)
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
                $"'{goodName}' is not an ancestor of '{badName}'; the good commit must be the older one"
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
        project.RequireRevisedSubject(workload);
        var ends = await comparer.CompareAsync(good, bad, workload, cancellation);
        project.Progress.Compared(ends);

        var slower = ends.Results.Where(result => result.Verdict == Verdict.Slower).MaxBy(result => result.Ratio!.Low);
        if ((ends.Results.FirstOrDefault(Bisection.IsBreakage) ?? slower) is { } target)
        {
            return await line.SearchAsync(
                comparer,
                target,
                workload.Only([new CaseId(target.Subject, target.Case)]),
                lastGood: null,
                cancellation
            );
        }

        if (
            ends.Overall.Where(result => result.Verdict == Verdict.Slower).MaxBy(result => result.Ratio!.Low) is
            { } overall
        )
        {
            return await line.SearchAsync(
                comparer,
                overall.AsRow(),
                workload.Only(ends.TimedCasesOf(overall.Subject)),
                lastGood: null,
                cancellation
            );
        }

        var reason = ends.HasFailure ? "GOOD or BAD could not be measured" : "BAD is not clearly slower than GOOD";
        return new BisectResult(null, reason, []) { EndFailed = ends.HasFailure };
    }
}
