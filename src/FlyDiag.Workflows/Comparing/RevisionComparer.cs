using FlyDiag.Measuring.Sampling;
using FlyDiag.Reporting;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

/// <summary>Builds two revisions outside the checkout and measures them in pairs.</summary>
/// <param name="budget">For the sampling of one comparison; builds are not counted.</param>
internal sealed class RevisionComparer(UserProject project, double threshold, TimeSpan budget, string? traceDirectory)
{
    public double Threshold => threshold;

    public async Task<Comparison> CompareAsync(
        CommitInfo before,
        CommitInfo after,
        Workload workload,
        CancellationToken cancellation
    )
    {
        project.Progress.Note($"Comparing {Figures.Commit(before)} with {Figures.Commit(after)}");
        using var baseRevision = await project.OpenRevisionAsync(before, cancellation);
        using var headRevision = await project.OpenRevisionAsync(after, cancellation);
        var entries = workload.Entries.Count();
        List<ComparisonResult> results = [];
        foreach (var (subjects, cases, workspace) in workload.BySubject((_, _) => true).Groups)
        {
            var name = subjects[0].Name;
            var old = await baseRevision.PrepareAsync(subjects[0], workspace, cancellation);
            var fresh = await headRevision.PrepareAsync(subjects[0], workspace, cancellation);
            var plan = new ComparisonPlan(threshold, budget * cases.Count / entries, entries, traceDirectory);
            results.AddRange(
                (fresh.Failure ?? old.Failure) is { } failure
                    ? cases.SelectMany(measured =>
                        SequentialComparison.Failed(name, measured, fresh.Failure is null ? "base" : "head", failure)
                    )
                    : await SequentialComparison.RunAsync(
                        old.Subject!,
                        fresh.Subject!,
                        cases,
                        plan,
                        (launch, measured) => project.Progress.Note($"  {name}, launch {launch + 1}: {measured.Name}"),
                        cancellation
                    )
            );
        }

        return new Comparison(before, after, threshold, results);
    }

    /// <summary>Writes the chart, the Markdown and the JSON to a new folder, and gives its path.</summary>
    public string Publish(Comparison comparison)
    {
        var folder = Path.Combine(
            project.Store.Root,
            "comparisons",
            $"{CommitIds.Abbreviate(comparison.Base.Id)}-{CommitIds.Abbreviate(comparison.Head.Id)}",
            Run.NewId(DateTimeOffset.UtcNow)
        );
        Directory.CreateDirectory(folder);
        AtomicFile.Write(
            Path.Combine(folder, "comparison.json"),
            System.Text.Json.JsonSerializer.Serialize(comparison, ResultJson.Options)
        );
        ComparisonReport.Write(comparison, folder);
        return folder;
    }
}
