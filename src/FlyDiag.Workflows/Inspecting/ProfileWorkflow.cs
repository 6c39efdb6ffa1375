using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Profiling;
using FlyDiag.Results.Causes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Causes;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Inspecting;

/// <param name="Path">The path of the speedscope file, which exists unless there is a failure.</param>
internal sealed record ProfileResult(
    string Subject,
    string Case,
    string Path,
    IReadOnlyList<HotMethod> Hottest,
    SubjectFailure? Failure
);

/// <summary>The workflow of the <c>profile</c> command, which profiles one subject on one case.</summary>
internal static class ProfileWorkflow
{
    /// <summary>Profiles the checkout, and writes a file for speedscope.</summary>
    public static async Task<ProfileResult> RunAsync(
        UserProject project,
        Workload workload,
        TimeSpan length,
        CancellationToken cancellation
    )
    {
        var path = $"{NewPath(project)}.speedscope.json";
        using var revision = project.Checkout.Open();
        var (recorded, _) = await RecordAsync(project, revision, workload, length, cancellation);
        if (recorded.Failure is null)
        {
            recorded.RequireWork();
            SpeedscopeFile.Write(path, recorded.Stacks);
        }

        return new ProfileResult(
            recorded.Subject,
            recorded.Case,
            path,
            HotMethod.Rank(recorded.Stacks),
            recorded.Failure
        );
    }

    public static string NewPath(UserProject project) =>
        Path.Combine(project.Store.Root, "profiles", Run.NewId(DateTimeOffset.UtcNow));

    /// <summary>
    /// Builds the workload's one subject and records its one case. The subject is null if it did not build.
    /// </summary>
    public static async Task<(RecordedCase Recorded, Subject? Subject)> RecordAsync(
        UserProject project,
        Revision revision,
        Workload workload,
        TimeSpan length,
        CancellationToken cancellation
    )
    {
        if (workload.Groups is not [{ Subjects: [var settings], Cases: [var profiled] } group])
        {
            throw new InputException(
                "a profile is of one subject on one case; give the case's whole name, and --subject"
            );
        }

        var (subject, failure) = await revision.PrepareAsync(settings, group, cancellation);
        if (subject is null)
        {
            return (new RecordedCase(settings.Name, profiled.Name, new WorkProfile([]), failure), null);
        }

        project.Progress.Note(
            $"Warming {settings.Name} up on {profiled.Name}, and recording it for {length.TotalSeconds} s"
        );
        return (await CaseProfiler.RecordAsync(subject, profiled, length, cancellation), subject);
    }
}
