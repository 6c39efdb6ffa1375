using System.Diagnostics;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Code;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Profiling;
using FlyDiag.Results.Causes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Workflows.Causes;

/// <summary>One subject's profile on one case, or the reason why there is none.</summary>
/// <param name="Profile">The profile, in milliseconds per sample. It is empty after a failure.</param>
internal sealed record RecordedCase(string Subject, string Case, WorkProfile Profile, SubjectFailure? Failure)
{
    /// <summary>The median wall-clock time of a sample.</summary>
    public double ElapsedMs { get; init; }

    /// <summary>The profile's stacks, with each frame reduced to the name of its function.</summary>
    public List<SampledStack> Stacks =>
        [
            .. Profile.Stacks.Select(stack => new SampledStack(
                [.. stack.Frames.Select(frame => frame.Name)],
                stack.Work
            )),
        ];

    /// <exception cref="InputException">The profile is empty, so the profiler may not be working.</exception>
    public void RequireWork()
    {
        if (Profile.Stacks.Count == 0)
        {
            throw new InputException($"the profiler saw {Subject} do no work in its samples");
        }
    }
}

/// <summary>Profiles the process that does a subject's work, while the warmed-up subject repeats one case.</summary>
internal static class CaseProfiler
{
    /// <exception cref="InputException">The subject answers, but cannot be profiled.</exception>
    public static async Task<RecordedCase> RecordAsync(
        Subject subject,
        Case profiled,
        TimeSpan length,
        CancellationToken cancellation
    )
    {
        using var recording = new Recording();
        var recorded = new RecordedCase(subject.Name, profiled.Name, new WorkProfile([]), null);
        var withAgent = subject with
        {
            Environment = recording.EnvironmentFor(subject.Environment),
            StartupDocument = null,
        };
        var inspection = await Inspector.InspectAsync(withAgent, profiled, null, RecordWarmAsync, cancellation);
        return recorded with { Failure = inspection.Failure };

        async Task RecordWarmAsync(WarmSubject warm)
        {
            var recorder = await recording.ChooseRecorderAsync(await warm.FindWorkerAsync(), warm.SampleAsync);
            List<(DateTime StartUtc, DateTime EndUtc)> timed = [];
            var samples = await recorder.RecordAsync(
                () => RepeatAsync(warm, length, timed),
                recording.Scratch,
                cancellation
            );
            recorded = recorded with
            {
                Profile = ProfileOf(Within(timed, samples), new OwnCode(subject), per: timed.Count),
                ElapsedMs = Medians.Of(timed.Select(window => (window.EndUtc - window.StartUtc).TotalMilliseconds)),
            };
        }
    }

    /// <summary>Builds a profile by adding up the profiler's samples that have the same stack.</summary>
    /// <param name="per">The number of timed samples, by which the times are divided.</param>
    internal static WorkProfile ProfileOf(List<StackSample> samples, OwnCode own, int per)
    {
        var functions = samples
            .SelectMany(sample => sample.Methods.Zip(sample.Places))
            .Distinct()
            .ToDictionary(frame => frame, frame => FunctionOf(frame.First, frame.Second));
        var stacks = samples
            .Where(sample => sample.Methods.Count > 0)
            .GroupBy(sample => string.Join('\n', sample.Methods.Zip(sample.Places)))
            .Select(sameStack => new CallStack(FramesOf(sameStack.First()), sameStack.Sum(sample => sample.Ms) / per));
        return new WorkProfile([.. stacks]);

        CodeFunction FunctionOf(string name, MethodPlace place) =>
            own.Place(name, place.Module, place.File, place.Line);

        List<CodeFunction> FramesOf(StackSample sample) =>
            [.. sample.Methods.Zip(sample.Places).Select(frame => functions[frame])];
    }

    /// <summary>
    /// Returns the profiler's samples that fall within a timed window. The time between the windows goes to preparing
    /// the next edit and to the harness's waits.
    /// </summary>
    private static List<StackSample> Within(List<(DateTime StartUtc, DateTime EndUtc)> timed, List<StackSample> samples)
    {
        var starts = timed.ConvertAll(window => window.StartUtc);
        return samples.FindAll(sample =>
            starts.BinarySearch(sample.Utc) is var index
            && (index >= 0 || (~index > 0 && sample.Utc <= timed[~index - 1].EndUtc))
        );
    }

    private static async Task RepeatAsync(WarmSubject warm, TimeSpan length, List<(DateTime, DateTime)> timed)
    {
        var clock = Stopwatch.StartNew();
        do
        {
            timed.Add(await warm.SampleAsync());
        } while (clock.Elapsed < length);
    }
}
