using System.Diagnostics;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Profiling;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Inspecting;

/// <param name="Path">The speedscope file; it exists unless there is a failure.</param>
internal sealed record ProfileResult(
    string Subject,
    string Case,
    string Path,
    IReadOnlyList<HotMethod> Hottest,
    SubjectFailure? Failure
);

internal static class ProfileWorkflow
{
    /// <summary>Records a warm subject while it plays one case again and again.</summary>
    public static async Task<ProfileResult> RunAsync(
        UserProject project,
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

        var folder = Directory.CreateDirectory(Path.Combine(project.Store.Root, "profiles"));
        var path = Path.Combine(folder.FullName, $"{Run.NewId(DateTimeOffset.UtcNow)}.speedscope.json");
        using var revision = project.OpenCheckout();
        var (subject, failure) = await revision.PrepareAsync(settings, group, cancellation);
        IReadOnlyList<HotMethod> hottest = [];
        failure ??= (await Inspector.InspectAsync(subject!, profiled, null, RecordAsync, cancellation)).Failure;
        return new ProfileResult(settings.Name, profiled.Name, path, hottest, failure);

        async Task RecordAsync(int processId, Func<Task> sample)
        {
            project.Progress.Note($"Recording {settings.Name} on {profiled.Name} for {length.TotalSeconds} s");
            hottest = await Profiler.RecordAsync(processId, () => RepeatAsync(sample, length), path, cancellation);
        }
    }

    private static async Task RepeatAsync(Func<Task> sample, TimeSpan length)
    {
        var clock = Stopwatch.StartNew();
        do
        {
            await sample();
        } while (clock.Elapsed < length);
    }
}
