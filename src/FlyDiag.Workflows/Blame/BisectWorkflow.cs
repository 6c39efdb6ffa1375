using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Comparing;
using FlyDiag.Workflows.Inspecting;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Blame;

/// <summary>
/// Compares two commits and, if the later one has changed or fails, searches the commits between them.
/// </summary>
internal sealed class BisectWorkflow(
    UserProject project,
    Workload workload,
    ComparisonOptions options,
    CancellationToken cancellation
)
{
    private readonly CommitComparer comparer = CommitComparer.Of(project, workload, cancellation);
    private readonly ComparisonOptions untilFound = options with { UntilFound = true };

    private List<CaseMetric> Everything => new RevisionComparer(project, workload).EverythingIn(options.Measure);

    private string Direction => ResultJson.NameOf(options.Sought);

    /// <summary>Gives the two commits, once they are known to be in order.</summary>
    public static async Task<(CommitInfo Good, CommitInfo Bad)> EndsAsync(
        UserProject project,
        string goodName,
        string badName,
        CancellationToken cancellation
    )
    {
        var (good, bad) = await CompareWorkflow.EndsAsync(project, goodName, badName, cancellation);
        if (good.Id == bad.Id || !await project.Commits.IsAncestorAsync(good.Id, bad.Id, cancellation))
        {
            throw new InputException(
                good.Version is null
                    ? $"'{goodName}' is not an ancestor of '{badName}'; the good commit must be the older one"
                    : $"{goodName} does not come before {badName}; the good version must be the older one"
            );
        }

        var later = await project.Commits.FirstParentsAsync($"{good.Id}..{bad.Id}", cancellation);
        var next = await project.Commits.CommitAsync(later.First(id => id != good.Id), cancellation);
        return next.Parents.Contains(good.Id)
            ? (good, bad)
            : throw new InputException(
                $"'{goodName}' is not among the first parents of '{badName}'; name a commit of the main line"
            );
    }

    public async Task<BisectResult> RunAsync(CommitInfo good, CommitInfo bad)
    {
        project.Revisions.RequireRevisedSubject(workload);
        UncheckedGates.Of(options, workload).ForEach(project.Progress.Note);
        var line = await CommitLine.BetweenAsync(comparer, good.Id, bad);

        // Only the culprit's comparison names functions, and that is this one if no commit lies between the ends.
        var ofEnds = line.Whole.Steps == 1 ? untilFound : untilFound with { Profiler = ProfilerUse.Never };
        var ends = await line.CompareAsync(line.Whole, Everything, ofEnds);
        project.Progress.Compared(ends);
        if (TargetIn(ends) is { } target)
        {
            return await FollowAsync(line, ends, target) with { Comparisons = comparer.Comparisons };
        }

        if (ends.HasFailure)
        {
            return new BisectResult("GOOD or BAD could not be measured", []) { IsUndecided = true };
        }

        if (ends.Undecided.Any(MayHaveMoved))
        {
            return new BisectResult($"the budget ran out before it was clear whether BAD is {Direction} than GOOD", [])
            {
                IsUndecided = true,
            };
        }

        var basis = options.Measure == Measure.Work ? ", by its counts and a rough reading of time" : "";
        return new BisectResult($"BAD is not {Direction} than GOOD{basis}", []);
    }

    /// <summary>Gives null unless a commit is to blame for a time, and the profiler works.</summary>
    public async Task<Growth?> TryExplainAsync(BisectResult found)
    {
        if (
            options.Profiler == ProfilerUse.Never
            || found is not { IsProved: true, Step: { Verdict: Verdict.Slower } step }
        )
        {
            return null;
        }

        return await new GrowthWorkflow(project).TryExplainAsync(found.Suspects[0], step, workload, cancellation);
    }

    /// <summary>
    /// A search by counts is quick and sure, but the time may have grown elsewhere than the work did.
    /// </summary>
    private async Task<BisectResult> FollowAsync(CommitLine line, PairedComparison ends, MetricVerdict target)
    {
        if (
            GuideFor(target, ends) is { } guide
            && await SearchAsync(line, line.Whole, ends, target, guide) is { IsProved: true } guided
        )
        {
            return guided;
        }

        var found = await SearchAsync(line, line.Whole, ends, target, target);
        if (!CountsAgainstTime.LeavesTimeUnexplained(found.Step, target))
        {
            return found;
        }

        project.Progress.Note(
            "The commit that changed the count does not explain the time, so the search follows time"
        );
        var total = new CaseMetric(new CaseId(target.Subject, target.Case!), TotalTime.Key);
        var timed = await line.CompareAsync(line.Whole, [total], untilFound);
        return TargetIn(timed) is { } time ? await SearchAsync(line, line.Whole, timed, time, time) : found;
    }

    /// <summary>
    /// Gives a failure, or else what has moved most surely: in a metric that the user named, on a case without a flag.
    /// </summary>
    private MetricVerdict? TargetIn(PairedComparison ends) =>
        ends.Verdicts.FirstOrDefault(verdict => verdict.IsBreakage && options.Sought == Verdict.Slower)
        ?? ends.Verdicts.Where(verdict => verdict.Gated && !verdict.IsRepeat && verdict.Tends(options.Sought))
            .MaxBy(verdict =>
                (
                    verdict.IsChange,
                    verdict.IsMissedByCount && options.Measure == Measure.Work,
                    options.Gates.Contains(verdict.Metric),
                    !verdict.Follows,
                    verdict.Case is not null || verdict.Definition.IsOfSubject,
                    verdict.Flags.Count == 0,
                    verdict.CertainSize
                )
            );

    /// <summary>Gives the work of a timed target's case, if that explains the change in time.</summary>
    private MetricVerdict? GuideFor(MetricVerdict target, PairedComparison ends)
    {
        var isTime =
            target is
            { IsBreakage: false, IsMissedByCount: false, Definition: { IsCounted: false, IsOfSubject: false } };
        return
            isTime
            && ends.Find(target.Subject, target.Case, TotalWork.Key) is { } work
            && work.Verdict == options.Sought
            ? work
            : null;
    }

    private bool MayHaveMoved(MetricVerdict verdict) =>
        (options.Sought == Verdict.Slower ? verdict.Effect!.High : 1 / verdict.Effect!.Low) > 1 + verdict.Threshold;

    /// <param name="guide">The search follows this verdict, and must explain the whole.</param>
    private async Task<BisectResult> SearchAsync(
        CommitLine line,
        Segment segment,
        PairedComparison ends,
        MetricVerdict whole,
        MetricVerdict guide
    )
    {
        var found = await line.BisectAsync(segment, guide, options);
        List<CommitInfo> suspects = [];
        for (var index = found.From + 1; index <= found.To; index++)
        {
            suspects.Add(await line.AtAsync(index));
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
        var proving = untilFound with
        {
            Only = whole.Metric,
            Risk = isUndecided ? options.Risk : ComparisonOptions.SearchRisk,
        };
        var watched = Everything.Where(key => whole.Covers.Any(covered => covered.Id == key.Id)).Union(whole.Covers);
        var pair = found == line.Whole ? ends : await line.CompareAsync(found, watched, proving);
        var step = pair.Like(whole);
        if (ObjectionTo(step, whole) is { } objection)
        {
            var reason = isUndecided
                ? $"BAD only leans {Direction} than GOOD, and {objection}; raise --budget"
                : objection;
            return new BisectResult(reason, suspects, whole, step) { IsUndecided = isUndecided };
        }

        if (await line.FindRevertAsync(found.To, step!, options) is null)
        {
            return Proved(suspects, pair, whole);
        }

        foreach (
            var side in new[] { segment with { From = found.To }, segment with { To = found.From } }.SelectMany(
                line.WithoutReverts
            )
        )
        {
            var across = (await line.CompareAsync(side, whole.Covers, proving)).Like(whole);
            if (ObjectionTo(across, whole) is null)
            {
                return await SearchAsync(line, side, ends, whole, across!);
            }
        }

        return new BisectResult($"{suspects[0].Name} was reverted, and no other commit explains half of it", [], whole);
    }

    /// <summary>This command names one commit for the whole change, so that commit must also explain half of it.</summary>
    internal static string? ObjectionTo(MetricVerdict? step, MetricVerdict whole)
    {
        if (!BlameRule.Confirms(step, whole))
        {
            return whole.IsBreakage
                ? "the failure does not come every time"
                : $"the likeliest commit is not clearly {ResultJson.NameOf(whole.Direction)} than its parent";
        }

        return whole.IsBreakage || BlameRule.MayBeHalf(step!.Effect!, whole)
            ? null
            : "the change is spread over several commits; this one explains less than half";
    }

    private BisectResult Proved(List<CommitInfo> culprit, PairedComparison pair, MetricVerdict whole)
    {
        var proof = whole switch
        {
            { IsBreakage: true } => "it fails where its parent answers",
            { Definition.IsCounted: true } =>
                $"it does {(options.Sought == Verdict.Slower ? "more" : "less")} work than its parent",
            _ => $"it is {Direction} than its parent",
        };
        var explained = pair.Verdicts.Where(verdict => verdict.Grew.Count > 0);
        return new BisectResult(proof, culprit, whole, pair.Like(whole))
        {
            IsProved = true,
            Work = explained.MaxBy(verdict => (verdict.Case == whole.Case, verdict.CertainSize)),
            Remainder = BlameRule.RemainderOf(pair.Like(whole)!, whole, VerdictRule.ClearLean),
            Chart = Publishing.TryPublish(project, pair, listed: true),
        };
    }
}
