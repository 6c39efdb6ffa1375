using FlyDiag.Measuring;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Inspecting;

/// <param name="Found">Null if the subject did not build.</param>
internal sealed record SubjectCheck(string Name, Case Tried, Inspection? Found, SubjectFailure? Failure);

internal static class DoctorWorkflow
{
    /// <summary>Tries each subject on its smallest edit case.</summary>
    /// <param name="found">Told of each subject as soon as it is done.</param>
    public static async Task<IReadOnlyList<SubjectCheck>> RunAsync(
        UserProject project,
        Workload workload,
        string? traceDirectory,
        Action<SubjectCheck> found,
        CancellationToken cancellation
    )
    {
        using var revision = project.OpenCheckout();
        var groups = workload.BySubject((_, measured) => measured.Scenario == Scenario.Edit).Groups;
        List<SubjectCheck> checks = [];
        foreach (var group in groups.DistinctBy(group => group.Subjects[0].Name))
        {
            var smallest = group.Cases.MinBy(measured => measured.Document.LineCount)!;
            var (subject, unbuilt) = await revision.PrepareAsync(group.Subjects[0], group.Workspace, cancellation);
            var inspection = subject is null
                ? null
                : await Inspector.InspectAsync(
                    subject,
                    smallest,
                    traceDirectory,
                    (_, sample) => sample(),
                    cancellation
                );
            checks.Add(new SubjectCheck(group.Subjects[0].Name, smallest, inspection, unbuilt ?? inspection?.Failure));
            found(checks[^1]);
        }

        return checks;
    }
}
