using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

/// <param name="Commit">The commit to blame; null where no single one is.</param>
/// <param name="Overall">The result between the two ends that the search followed; null if none was slower.</param>
/// <param name="Confirmation">The likeliest commit against its parent.</param>
internal sealed record BisectResult(
    string? Commit,
    string Reason,
    IReadOnlyList<CommitInfo> Suspects,
    ComparisonResult? Overall = null,
    ComparisonResult? Confirmation = null
)
{
    public bool EndFailed { get; init; }
}

/// <summary>Compares two commits and, if the later one is slower, searches the commits between them.</summary>
internal sealed class BisectWorkflow(UserProject project, RevisionComparer comparer)
{
    public async Task<BisectResult> RunAsync(
        WorkloadRequest request,
        string good,
        string bad,
        CancellationToken cancellation
    )
    {
        var line = await LineOfCommitsAsync(good, bad, cancellation);
        var workload = await request.ResolveAsync(project.Progress.Warn, cancellation);
        project.RequireRevisedSubject(workload);

        var ends = await comparer.CompareAsync(
            await CommitAt(0),
            await CommitAt(line.Count - 1),
            workload,
            cancellation
        );
        project.Progress.Compared(ends);
        var target = ends.Results.Where(result => result.Verdict == Verdict.Slower).MaxBy(result => result.Ratio!.Low);
        if (target is null)
        {
            var failed = ends.Results.Any(result => result.Verdict == Verdict.Failed);
            var reason = failed ? "GOOD or BAD could not be measured" : "BAD is not clearly slower than GOOD";
            return new BisectResult(null, reason, []) { EndFailed = failed };
        }

        var narrowed = workload.BySubject(
            (subject, measured) => subject.Name == target.Subject && measured.Name == target.Case
        );
        var outcome = await new Bisection(line.Count, target, CompareAsync).RunAsync();
        var suspects = await Task.WhenAll(outcome.Suspects.Select(CommitAt));
        return new BisectResult(
            outcome.Culprit is { } index ? line[index] : null,
            outcome.Reason,
            suspects,
            target,
            outcome.Confirmation
        );

        Task<CommitInfo> CommitAt(int index) => project.Repository.CommitAsync(line[index], cancellation);

        async Task<ComparisonResult> CompareAsync(int before, int after)
        {
            var comparison = await comparer.CompareAsync(
                await CommitAt(before),
                await CommitAt(after),
                narrowed,
                cancellation
            );
            var result = comparison.Results.First(result => result.Metric == target.Metric);
            project.Progress.Note(
                result.Ratio is null ? $"  stepped over: {result.Detail}" : $"  ratio {Figures.Interval(result.Ratio)}"
            );
            return result;
        }
    }

    /// <summary>GOOD, then BAD's first parents after it.</summary>
    private async Task<IReadOnlyList<string>> LineOfCommitsAsync(
        string goodName,
        string badName,
        CancellationToken cancellation
    )
    {
        var repository = project.Repository;
        var good = (await repository.CommitAsync(goodName, cancellation)).Id;
        var bad = (await repository.CommitAsync(badName, cancellation)).Id;
        if (good == bad || !await repository.IsAncestorAsync(good, bad, cancellation))
        {
            throw new InputException(
                $"'{goodName}' is not an ancestor of '{badName}'; the good commit must be the older one"
            );
        }

        var later = await repository.FirstParentsAsync($"{good}..{bad}", cancellation);
        return (await repository.CommitAsync(later[0], cancellation)).Parents.Contains(good)
            ? [good, .. later]
            : throw new InputException(
                $"'{goodName}' is not among the first parents of '{badName}'; name a commit of the main line"
            );
    }
}
