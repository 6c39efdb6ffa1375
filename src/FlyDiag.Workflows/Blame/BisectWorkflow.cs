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

    private List<CaseMetric> AllCaseMetrics => new RevisionComparer(project, workload).MetricsIn(options.Measure);

    private string Direction => ResultJson.NameOf(options.Sought);

    /// <summary>
    /// Resolves the two names to commits, and checks that the good one is on the first-parent line of the bad one.
    /// </summary>
    public static async Task<(CommitInfo Good, CommitInfo Bad)> ResolveEndsAsync(
        UserProject project,
        string goodName,
        string badName,
        CancellationToken cancellation
    )
    {
        var (good, bad) = await CompareWorkflow.ResolveSidesAsync(project, goodName, badName, cancellation);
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
        project.Revisions.RequireChangeableSubject(workload);
        UncheckedGates.Of(options, workload).ForEach(project.Progress.Note);
        var line = await CommitLine.BetweenAsync(comparer, good.Id, bad);

        // Only the culprit's comparison names functions, and that is this one if no commit lies between the ends.
        var endsOptions = line.Whole.Steps == 1 ? untilFound : untilFound with { Profiler = ProfilerUse.Never };
        var ends = await line.CompareAsync(line.Whole, AllCaseMetrics, endsOptions);
        project.Progress.Compared(ends);
        if (ChooseTarget(ends) is { } target)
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

    /// <summary>
    /// Profiles the culprit to find the functions that grew. Returns null unless a commit is to blame for a slower time
    /// and the profiler works.
    /// </summary>
    public async Task<ProfileComparison?> TryExplainAsync(BisectResult found)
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
    /// Searches for the commit that changed the target. A search by counts is quick and sure, so it is tried first. But
    /// the time may have grown at another commit than the work did, and then the search follows time.
    /// </summary>
    private async Task<BisectResult> FollowAsync(CommitLine line, PairedComparison ends, MetricVerdict target)
    {
        if (
            CountToFollow(target, ends) is { } guide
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
        return ChooseTarget(timed) is { } time ? await SearchAsync(line, line.Whole, timed, time, time) : found;
    }

    /// <summary>
    /// Returns the verdict to search for, or null. A failure comes first. Otherwise it is the verdict that has moved
    /// most surely, preferably in a metric that the user named and in a case without a flag.
    /// </summary>
    private MetricVerdict? ChooseTarget(PairedComparison ends) =>
        ends.Verdicts.FirstOrDefault(verdict => verdict.IsBreakage && options.Sought == Verdict.Slower)
        ?? ends.Verdicts.Where(verdict =>
                verdict.Gated && !verdict.RepeatsOnlyCase && verdict.IsOrLeans(options.Sought)
            )
            .MaxBy(verdict =>
                (
                    verdict.IsChange,
                    verdict.IsMissedByCount && options.Measure == Measure.Work,
                    options.Gates.Contains(verdict.Metric),
                    !verdict.Follows,
                    verdict.Case is not null || verdict.Definition.IsPerSubject,
                    verdict.Flags.Count == 0,
                    verdict.SmallestChange
                )
            );

    /// <summary>
    /// Returns the verdict on the work of a timed target's case, if the work has moved the same way and has not missed
    /// the change in time. Otherwise returns null.
    /// </summary>
    private MetricVerdict? CountToFollow(MetricVerdict target, PairedComparison ends)
    {
        var isTime =
            target is
            { IsBreakage: false, IsMissedByCount: false, Definition: { IsCounted: false, IsPerSubject: false } };
        return
            isTime
            && ends.Find(target.Subject, target.Case, TotalWork.Key) is { } work
            && work.Verdict == options.Sought
            ? work
            : null;
    }

    private bool MayHaveMoved(MetricVerdict verdict) =>
        (options.Sought == Verdict.Slower ? verdict.Effect!.High : 1 / verdict.Effect!.Low) > 1 + verdict.Threshold;

    /// <summary>
    /// Bisects a segment, and checks the commit that it finds against its parent. If that commit was reverted later,
    /// the search continues on both sides of it.
    /// </summary>
    /// <param name="guide">
    /// The verdict that the bisection follows. The commit that it finds must still explain <c>whole</c>.
    /// </param>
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
            var whyUnresolved = whole.IsBreakage
                ? "the failure begins among commits that do not build"
                : "the change lies among commits that do not build or answer";
            return new BisectResult(whyUnresolved, suspects, whole) { IsUndecided = isUndecided };
        }

        // If the ends only lean, the comparison with the parent is the only proof, so it must be as strict as the
        // comparison of the ends.
        var proving = untilFound with
        {
            OnlyMetric = whole.Metric,
            Risk = isUndecided ? options.Risk : ComparisonOptions.SearchRisk,
        };
        var watched = AllCaseMetrics
            .Where(key => whole.Covers.Any(covered => covered.Id == key.Id))
            .Union(whole.Covers);
        var withParent = found == line.Whole ? ends : await line.CompareAsync(found, watched, proving);
        var step = withParent.FindMatching(whole);
        if (ObjectionTo(step, whole) is { } objection)
        {
            var reason = isUndecided
                ? $"BAD only leans {Direction} than GOOD, and {objection}; raise --budget"
                : objection;
            return new BisectResult(reason, suspects, whole, step) { IsUndecided = isUndecided };
        }

        if (await line.FindRevertAsync(found.To, step!, options) is null)
        {
            return Proved(suspects, withParent, whole);
        }

        Segment[] sides = [segment with { From = found.To }, segment with { To = found.From }];
        foreach (var side in sides.SelectMany(line.WithoutReverts))
        {
            var across = (await line.CompareAsync(side, whole.Covers, proving)).FindMatching(whole);
            if (ObjectionTo(across, whole) is null)
            {
                return await SearchAsync(line, side, ends, whole, across!);
            }
        }

        return new BisectResult($"{suspects[0].Name} was reverted, and no other commit explains half of it", [], whole);
    }

    /// <summary>
    /// Returns the reason why a step cannot be blamed, or null if it can. This command names one commit for the whole
    /// change, so that commit must also explain half of it.
    /// </summary>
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

    private BisectResult Proved(List<CommitInfo> culprit, PairedComparison withParent, MetricVerdict whole)
    {
        var proof = whole switch
        {
            { IsBreakage: true } => "it fails where its parent answers",
            { Definition.IsCounted: true } =>
                $"it does {(options.Sought == Verdict.Slower ? "more" : "less")} work than its parent",
            _ => $"it is {Direction} than its parent",
        };
        var explained = withParent.Verdicts.Where(verdict => verdict.Grew.Count > 0);
        return new BisectResult(proof, culprit, whole, withParent.FindMatching(whole))
        {
            IsProved = true,
            Work = explained.MaxBy(verdict => (verdict.Case == whole.Case, verdict.SmallestChange)),
            Remainder = BlameRule.RemainderOf(withParent.FindMatching(whole)!, whole, VerdictRule.ClearLean),
            Chart = Publishing.TryPublish(project, withParent, listed: true),
        };
    }
}
