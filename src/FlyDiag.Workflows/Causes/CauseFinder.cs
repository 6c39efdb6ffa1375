using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Causes;

/// <summary>One case with the two builds of the subject that were compared on it.</summary>
/// <param name="Counts">The case's counts, or null if the case was not counted.</param>
internal sealed record ComparedCase(Subject Base, Subject Head, Case Case, CountPair? Counts);

/// <summary>
/// Adds to a comparison the functions and analyzers that caused its changes. The functions are attached to the verdict
/// of the metric that changed. They come from the counts, or from the profiler if the counts missed a slowdown.
/// </summary>
/// <param name="caseOf">Returns the case that a verdict is about.</param>
internal sealed class CauseFinder(
    PairedComparison comparison,
    Func<MetricVerdict, ComparedCase> caseOf,
    ProfilerUse profiler,
    IProgressListener progress
)
{
    private static readonly TimeSpan ProfileLength = TimeSpan.FromSeconds(3);

    private readonly Dictionary<MetricVerdict, MetricVerdict> explained = [];
    private readonly List<PassPart> analyzers = [];
    private readonly List<string> notes = [];

    /// <summary>
    /// Returns the comparison with its causes added. Cancellation only stops the profiler; the causes that the counts
    /// show are still added.
    /// </summary>
    public async Task<PairedComparison> ExplainAsync(CancellationToken cancellation)
    {
        var clearestFirst = comparison
            .Verdicts.Where(verdict => verdict.Case is not null)
            .OrderByDescending(verdict => (verdict.Verdict == Verdict.Slower, verdict.SmallestChange));
        foreach (var ofSubject in clearestFirst.GroupBy(verdict => verdict.Subject))
        {
            await ExplainCountsAsync([.. ofSubject.Where(NeedsCauseFromCounts)], cancellation);
            if (profiler == ProfilerUse.ForCallersAndTimes && ofSubject.FirstOrDefault(IsMissedSlowdown) is { } time)
            {
                await ExplainTimeAsync(time, cancellation);
            }
        }

        return comparison with
        {
            Verdicts = [.. comparison.Verdicts.Select(verdict => explained.GetValueOrDefault(verdict, verdict))],
            Breakdown = [.. comparison.Breakdown, .. analyzers],
            Notes = [.. comparison.Notes, .. notes],
        };
    }

    private static bool IsMissedSlowdown(MetricVerdict verdict) =>
        verdict is { Metric: TotalTime.Key, Verdict: Verdict.Slower, IsMissedByCount: true };

    /// <summary>
    /// Returns whether the counts should explain a verdict. A count that accounts for little of a slowdown in time is
    /// not offered as its cause.
    /// </summary>
    private bool NeedsCauseFromCounts(MetricVerdict verdict) =>
        verdict is { Definition.HasFunctions: true, Verdict: not Verdict.Failed }
        && !(comparison.Find(verdict.Subject, verdict.Case, TotalTime.Key) is { } time && IsMissedSlowdown(time));

    /// <summary>
    /// Explains one subject's verdicts on counts. If the counter sees no callers, they are taken from a profile. A
    /// profile takes seconds, so only the clearest case is profiled, and its callers serve for all cases.
    /// </summary>
    private async Task ExplainCountsAsync(List<MetricVerdict> verdicts, CancellationToken cancellation)
    {
        var causesOf = verdicts.ToDictionary(work => work, work => new CountCauses(work, caseOf(work).Counts!));
        ProfilePair? callers = null;
        if (profiler != ProfilerUse.Never && verdicts.Find(work => causesOf[work].NeedsProfiles) is { } clearest)
        {
            callers = await TryProfileAsync(clearest, inTurn: caseOf(clearest).Case.Needs.SavesFiles, cancellation);
            if (callers is not null)
            {
                notes.Add($"The callers in {clearest.Subject} are estimated from a profile of {clearest.Case}.");
            }
        }

        foreach (var (work, causes) in causesOf)
        {
            explained[work] = causes.VerdictWithCauses(callers);
            analyzers.AddRange(causes.Analyzers);
        }
    }

    private async Task ExplainTimeAsync(MetricVerdict time, CancellationToken cancellation)
    {
        if (await TryProfileAsync(time, inTurn: true, cancellation) is not { } profiles)
        {
            return;
        }

        var grew = profiles.FunctionsThatGrew(caseOf(time).Base, caseOf(time).Head);
        explained[time] = time with { Grew = [.. grew.Take(FunctionChange.MostListed)] };
        if (profiles.WaitingMs is { } waiting)
        {
            notes.Add($"{VerdictWording.Where(time)}: {FunctionWording.Waiting(waiting)}");
        }
    }

    /// <summary>
    /// Profiles both sides on the case of a verdict. If a side cannot be profiled, adds a note and returns null, since
    /// a failure of the profiler must not affect the verdict.
    /// </summary>
    /// <param name="inTurn">
    /// Whether to profile the sides one after the other. They may run at once if only the shares of callers are wanted,
    /// and not times.
    /// </param>
    private async Task<ProfilePair?> TryProfileAsync(MetricVerdict verdict, bool inTurn, CancellationToken cancellation)
    {
        var compared = caseOf(verdict);
        try
        {
            cancellation.ThrowIfCancellationRequested();
            progress.Note($"  profiling {VerdictWording.Where(verdict)}, to name the cause");
            var before = RecordAsync(compared.Base);
            if (inTurn)
            {
                await before;
            }

            var sides = await Task.WhenAll(before, RecordAsync(compared.Head));
            return ProfilePair.Of(sides[0], sides[1]);
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            var cause = cancellation.IsCancellationRequested ? "it was interrupted" : failure.Message;
            notes.Add($"There is no profile of {VerdictWording.Where(verdict)} to name the cause: {cause}.");
            return null;
        }

        async Task<RecordedCase> RecordAsync(Subject subject)
        {
            var recorded = await CaseProfiler.RecordAsync(subject, compared.Case, ProfileLength, cancellation);
            return recorded.Failure is { } failure ? throw new InputException(failure.Detail) : recorded;
        }
    }
}
