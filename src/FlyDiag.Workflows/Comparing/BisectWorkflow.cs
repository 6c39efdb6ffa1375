using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Inspecting;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

/// <summary>What <c>bisect</c> has found.</summary>
/// <param name="Suspects">The commits that remain in doubt, oldest first.</param>
/// <param name="Whole">The verdict between the two ends that the search followed; null if there was none.</param>
/// <param name="Step">The likeliest commit against its parent.</param>
internal sealed record BisectResult(
    string Reason,
    IReadOnlyList<CommitInfo> Suspects,
    MetricVerdict? Whole = null,
    MetricVerdict? Step = null
)
{
    /// <summary>The one suspect is to blame.</summary>
    public bool IsProved { get; init; }

    /// <summary>The change is real, whoever made it.</summary>
    public bool IsChange => IsProved || Whole is { IsChange: true } or { IsBreakage: true };

    /// <summary>An end could not be measured, or the budget ran out before the ends were told apart.</summary>
    public bool IsUndecided { get; init; }

    /// <summary>What the culprit leaves unexplained, as a ratio, if that is past the threshold.</summary>
    public double? Remainder { get; init; }

    /// <summary>The culprit's work against its parent's, where that names functions.</summary>
    public MetricVerdict? Work { get; init; }

    /// <summary>The folder of the culprit's comparison.</summary>
    public string? Chart { get; init; }
}

/// <summary>
/// Compares two commits and, if the later one has changed or fails, searches the commits between them.
/// </summary>
internal sealed class BisectWorkflow(UserProject project, Workload workload, ComparisonOptions options)
{
    private readonly RevisionComparer comparer = new(project, workload);

    private List<CaseMetric> Everything => comparer.EverythingIn(options.Measure);

    private string Direction => ResultJson.NameOf(options.Sought);

    private string More => options.Sought == Verdict.Slower ? "more" : "less";

    /// <summary>The commits between the two, once they are known to be in order.</summary>
    public static async Task<CommitLine> LineAsync(
        UserProject project,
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

        var line = await CommitLine.BetweenAsync(project.Commits, good.Id, bad, cancellation);
        return (await line.AtAsync(1, cancellation)).Parents.Contains(good.Id)
            ? line
            : throw new InputException(
                $"'{goodName}' is not among the first parents of '{badName}'; name a commit of the main line"
            );
    }

    public async Task<BisectResult> RunAsync(CommitLine line, CancellationToken cancellation)
    {
        project.Revisions.RequireRevisedSubject(workload);

        // Only the culprit's comparison names functions, and that is this one if no commit lies between the ends.
        var ofEnds = line.Count == 2 ? options : options with { Profiler = ProfilerUse.Never };
        var ends = await CompareAsync(line, 0, line.Count - 1, Everything, ofEnds, cancellation);
        project.Progress.Compared(ends);
        if (TargetIn(ends) is { } target)
        {
            return await FollowAsync(line, ends, target, cancellation);
        }

        var isOpen = ends.Undecided.Any(MayHaveMoved);
        var reason =
            ends.HasFailure ? "GOOD or BAD could not be measured"
            : isOpen ? $"the budget ran out before it was clear whether BAD is {Direction} than GOOD"
            : options.Measure == Measure.Work
                ? $"BAD is not {Direction} than GOOD, by its counts and a rough reading of time"
            : $"BAD is not {Direction} than GOOD";
        return new BisectResult(reason, []) { IsUndecided = ends.HasFailure || isOpen };
    }

    /// <summary>Null unless a commit is to blame for a time, and the profiler works.</summary>
    public async Task<Growth?> TryExplainAsync(BisectResult found, CancellationToken cancellation) =>
        options.Profiler != ProfilerUse.Never
        && found is { IsProved: true, Step: { Verdict: Verdict.Slower } step }
        && step.Definition.Unit == MetricUnit.Milliseconds
            ? await new GrowthWorkflow(project).TryExplainAsync(
                found.Suspects[0],
                workload.Only(step.Covers.Select(one => one.Id)),
                cancellation
            )
            : null;

    /// <summary>
    /// A search by counts is quick and sure, but the time may have grown elsewhere than the work did.
    /// </summary>
    private async Task<BisectResult> FollowAsync(
        CommitLine line,
        PairedComparison ends,
        MetricVerdict target,
        CancellationToken cancellation
    )
    {
        if (
            GuideFor(target, ends) is { } guide
            && await SearchAsync(line, ends, target, guide, cancellation) is { IsProved: true } guided
        )
        {
            return guided;
        }

        var found = await SearchAsync(line, ends, target, target, cancellation);
        if (!CountsAgainstTime.LeavesTimeUnexplained(found.Step, target))
        {
            return found;
        }

        project.Progress.Note(
            "The commit that changed the count does not explain the time, so the search follows time"
        );
        var total = new CaseMetric(new CaseId(target.Subject, target.Case!), TotalTime.Key);
        var timed = await CompareAsync(line, 0, line.Count - 1, [total], options, cancellation);
        return TargetIn(timed) is { } time ? await SearchAsync(line, timed, time, time, cancellation) : found;
    }

    /// <summary>
    /// A failure, or else what has moved most surely: in a metric that the user named, on a case without a flag.
    /// </summary>
    private MetricVerdict? TargetIn(PairedComparison ends) =>
        ends.Verdicts.FirstOrDefault(one => one.IsBreakage && options.Sought == Verdict.Slower)
        ?? ends.Verdicts.Where(one => one.Gated && !one.IsRepeat && one.Tends(options.Sought))
            .MaxBy(one =>
                (
                    one.IsChange,
                    one.IsMissedByCount && options.Measure == Measure.Work,
                    options.Gates.Contains(one.Metric),
                    !one.Follows,
                    one.Case is not null || one.Definition.IsOfSubject,
                    one.Flags.Count == 0,
                    one.CertainSize
                )
            );

    /// <summary>The work of a timed target's case, if that explains the change in time.</summary>
    private MetricVerdict? GuideFor(MetricVerdict target, PairedComparison ends) =>
        ends.Verdicts.FirstOrDefault(one =>
            target
                is { IsBreakage: false, IsMissedByCount: false, Definition: { IsCounted: false, IsOfSubject: false } }
            && (one.Subject, one.Case, one.Verdict, one.Definition.HasFunctions)
                == (target.Subject, target.Case, options.Sought, true)
        );

    private bool MayHaveMoved(MetricVerdict one) =>
        (options.Sought == Verdict.Slower ? one.Effect!.High : 1 / one.Effect!.Low) > 1 + one.Threshold;

    /// <param name="guide">What the search follows; the whole is what it must explain.</param>
    private async Task<BisectResult> SearchAsync(
        CommitLine line,
        PairedComparison ends,
        MetricVerdict whole,
        MetricVerdict guide,
        CancellationToken cancellation
    )
    {
        var (good, bad) = await Bisection
            .Along(line, guide, comparer, options, project.Progress, hint: null, cancellation)
            .RunAsync();
        List<CommitInfo> suspects = [];
        for (var index = good + 1; index <= bad; index++)
        {
            suspects.Add(await line.AtAsync(index, cancellation));
        }

        var isUndecided = whole.Verdict == Verdict.Unclear;
        if (suspects.Count > 1)
        {
            var among = whole.IsBreakage
                ? "the failure begins among commits that do not build"
                : "the change lies among commits that do not build or answer";
            return new BisectResult(among, suspects, whole) { IsUndecided = isUndecided };
        }

        // Ends that only lean leave the proof to this comparison, which must then be as strict as theirs.
        var cases = whole.Covers.Select(one => one.Id).ToHashSet();
        var proving = options with
        {
            Only = whole.Metric,
            Risk = isUndecided ? options.Risk : ComparisonOptions.SearchRisk,
        };
        var pair =
            line.Count == 2
                ? ends
                : await CompareAsync(
                    line,
                    good,
                    bad,
                    [.. Everything.Where(one => cases.Contains(one.Id)).Union(whole.Covers)],
                    proving,
                    cancellation
                );
        var step = pair.Like(whole);
        if (Bisection.DoubtOf(whole, step) is { } doubt)
        {
            var reason = isUndecided ? $"BAD only leans {Direction} than GOOD, and {doubt}; raise --budget" : doubt;
            return new BisectResult(reason, suspects, whole, step) { IsUndecided = isUndecided };
        }

        var proof =
            whole.IsBreakage ? "it fails where its parent answers"
            : whole.Definition.IsCounted ? $"it does {More} work than its parent"
            : $"it is {Direction} than its parent";
        var rest = whole.IsBreakage ? null : VerdictRule.Quotient(whole.Effect!, step!.Effect!);
        return new BisectResult(proof, suspects, whole, step)
        {
            IsProved = true,
            Work = pair
                .Verdicts.Where(one => one.Grew.Count > 0)
                .MaxBy(one => (one.Case == whole.Case, one.CertainSize)),
            Remainder =
                rest is not null && VerdictRule.LeanOf(rest, whole.Threshold, VerdictRule.ClearLean) == options.Sought
                    ? rest.Median
                    : null,
            Chart = Publishing.TryPublish(project, pair, listed: true),
        };
    }

    private async Task<PairedComparison> CompareAsync(
        CommitLine line,
        int before,
        int after,
        List<CaseMetric> watched,
        ComparisonOptions chosen,
        CancellationToken cancellation
    ) =>
        await comparer.CompareAsync(
            await line.AtAsync(before, cancellation),
            await line.AtAsync(after, cancellation),
            watched,
            chosen with
            {
                UntilFound = true,
            },
            cancellation
        );
}
