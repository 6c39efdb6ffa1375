using System.Diagnostics;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Profiling;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Inspecting;

/// <param name="Stacks">In milliseconds per sample; empty after a failure.</param>
internal sealed record RecordedCase(
    string Subject,
    string Case,
    IReadOnlyList<SampledStack> Stacks,
    SubjectFailure? Failure
)
{
    /// <summary>The median sample, by the clock.</summary>
    public double ElapsedMs { get; init; }

    /// <summary>By function. Of those that share a name, the one that took longest.</summary>
    public Dictionary<string, (string? File, int? Line)> Places { get; init; } = [];
}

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
        var (subject, measured, stacks, failure) = await RecordAsync(project, revision, workload, length, cancellation);
        if (failure is null)
        {
            SpeedscopeFile.Write(path, stacks);
        }

        return new ProfileResult(subject, measured, path, HotMethod.Rank(stacks), failure);
    }

    public static string NewPath(UserProject project) =>
        Path.Combine(project.Store.Root, "profiles", Run.NewId(DateTimeOffset.UtcNow));

    /// <summary>Records the process that does a warm subject's work, while it plays one case again and again.</summary>
    public static async Task<RecordedCase> RecordAsync(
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

        using var recording = new Recording();
        var recorded = new RecordedCase(settings.Name, profiled.Name, [], null);
        var (subject, failure) = await revision.PrepareAsync(settings, group, cancellation);
        if (subject is not null)
        {
            subject = subject with
            {
                Environment = recording.EnvironmentFor(subject.Environment),
                StartupDocument = null,
            };
            failure = (await Inspector.InspectAsync(subject, profiled, null, RecordWarmAsync, cancellation)).Failure;
        }

        return recorded with
        {
            Failure = failure,
        };

        async Task RecordWarmAsync(WarmSubject warm)
        {
            var recorder = await recording.ChooseRecorderAsync(await warm.FindWorkerAsync(), warm.SampleAsync);
            project.Progress.Note($"Recording {settings.Name} on {profiled.Name} for {length.TotalSeconds} s");
            List<(DateTime StartUtc, DateTime EndUtc)> timed = [];
            var samples = await recorder.RecordAsync(
                () => RepeatAsync(warm, length, timed),
                recording.Scratch,
                cancellation
            );

            // Between them lie the preparation of the next sample, and the harness's waits.
            var starts = timed.ConvertAll(window => window.StartUtc);
            samples = samples.FindAll(IsTimed);
            recorded = recorded with
            {
                Stacks = SampledStack.Sum(samples, per: timed.Count),
                ElapsedMs = Medians.Of(timed.Select(window => (window.EndUtc - window.StartUtc).TotalMilliseconds)),
                Places = PlacesOf(samples, subject!),
            };
            if (recorded.Stacks.Count == 0)
            {
                throw new InputException(
                    $"the profiler saw {settings.Name} do no work in its samples; try more --seconds"
                );
            }

            bool IsTimed(StackSample sample) =>
                starts.BinarySearch(sample.Utc) is var index
                && (index >= 0 || (~index > 0 && sample.Utc <= timed[~index - 1].EndUtc));
        }
    }

    private static Dictionary<string, (string?, int?)> PlacesOf(List<StackSample> samples, Subject subject) =>
        samples
            .SelectMany(sample => sample.Methods.Zip(sample.Places))
            .Where(frame => frame.Second is not null)
            .CountBy(frame => frame)
            .OrderByDescending(seen => seen.Value)
            .Select(seen => (Name: seen.Key.First, Place: seen.Key.Second!.Value))
            .DistinctBy(frame => frame.Name)
            .ToDictionary(
                frame => frame.Name,
                frame => (subject.ShortPathOf(frame.Place.File), (int?)frame.Place.Line)
            );

    private static async Task RepeatAsync(WarmSubject warm, TimeSpan length, List<(DateTime, DateTime)> timed)
    {
        var clock = Stopwatch.StartNew();
        do
        {
            timed.Add(await warm.SampleAsync());
        } while (clock.Elapsed < length);
    }
}
