using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Blame;

/// <summary>
/// Divides a night's changes among the commits that made them. One commit usually slows many cases and metrics, so the
/// commit that one search finds is measured on all of them. Only what it leaves unexplained is then sought on either
/// side of it.
/// </summary>
/// <param name="lineOf">
/// Returns the line of commits on which a change is sought, and the change's range on that line.
/// </param>
internal sealed class CulpritSearch(
    Func<Change, Task<(CommitLine Line, Segment Range)>> lineOf,
    AcceptedCommits accepted,
    ComparisonOptions options
)
{
    /// <summary>The most searches in one night. Each search can take a build and a budget for every halving.</summary>
    private const int MostSearches = 8;

    /// <summary>The share of the budget that each step gets in the search for the suspect of a suspicion.</summary>
    private const double SuspectBudgetShare = 0.1;

    private int searches;

    public List<string> Notices { get; } = [];

    /// <summary>Splits each change into its culprits' shares, and adds any suspicion about the remainder.</summary>
    public async Task<List<Change>> DivideAsync(IEnumerable<Change> changes)
    {
        List<Change> all = [];
        var ranges = changes.GroupBy(change => (change.Before, change.After, change.Uncommitted, change.Verdict));
        foreach (var ofRange in ranges.OrderByDescending(ofRange => ofRange.Any(change => change.Gated)))
        {
            var range = ofRange.First().Range;
            var parts = await TrySearchAsync(ofRange.First(), (line, segment) =>
                DivideAsync(line, segment, [.. ofRange])
            );
            all.AddRange(
                (parts ?? [.. ofRange]).Select(part =>
                    part with
                    {
                        FoundIn = new CommitRange(part.Before, part.After) == range ? null : range,
                    }
                )
            );
        }

        return all;
    }

    /// <summary>
    /// Names a suspect for each suspicion: the commit at which half of it seems to have happened. Suspicions that share
    /// a subject, a range and a case share one search.
    /// </summary>
    public async Task<List<Change>> NameSuspectsAsync(IEnumerable<Change> suspicions)
    {
        List<Change> named = [];
        foreach (var suspicion in suspicions.OrderByDescending(change => (change.Gated, change.Lead.SmallestChange)))
        {
            var related = named.Find(earlier =>
                (earlier.Subject, earlier.Before, earlier.After)
                    == (suspicion.Subject, suspicion.Before, suspicion.After)
                && earlier.Cases.Intersect(suspicion.Cases).Any()
            );
            if (related is not null)
            {
                named.Add(suspicion with { Suspect = related.Suspect, SuspectTitle = related.SuspectTitle });
                continue;
            }

            var searched = await TrySearchAsync(suspicion, (line, segment) =>
                NameSuspectAsync(line, segment, suspicion)
            );
            named.Add(searched ?? suspicion);
        }

        return named;
    }

    private async Task<Change> NameSuspectAsync(CommitLine line, Segment segment, Change suspicion)
    {
        if (suspicion.Suspect is not null || !TryCountSearch(suspicion))
        {
            return suspicion;
        }

        var step = await line.BisectAsync(
            segment,
            suspicion.Lead,
            options with
            {
                Budget = options.Budget * SuspectBudgetShare,
            }
        );
        return await line.AtAsync(step.To) is { Dirty: false } likeliest ? suspicion.Suspecting(likeliest) : suspicion;
    }

    /// <summary>
    /// Finds one culprit in a segment, and then searches both sides of it for what it leaves unexplained.
    /// </summary>
    /// <param name="open">
    /// The changes to divide. They were measured between the ends of the segment, and all have the same verdict.
    /// </param>
    private async Task<List<Change>> DivideAsync(CommitLine line, Segment segment, List<Change> open)
    {
        var sought = Clearest(open);
        var seeking = options with { ChangesOnly = true, Sought = sought.Lead.Direction };
        var acceptedIds =
            sought.Verdict == Verdict.Slower ? await accepted.BetweenAsync(sought.Before, sought.After) : [];
        if (segment.Steps == 1)
        {
            var after = await line.AtAsync(segment.To);
            var isReverted = await line.FindRevertAsync(segment.To, sought.Lead, seeking) is not null;
            return isReverted
                ? []
                : open.ConvertAll(change => BlameRule.Apply(change, after) with { Accepted = acceptedIds.Count > 0 });
        }

        // An accepted commit is known to be slow, so it is measured without a search. The commits on both sides of it
        // are always measured too.
        if (acceptedIds.Count == 0 && !TryCountSearch(sought))
        {
            return open;
        }

        var step = acceptedIds is [var first, ..]
            ? new Segment(line.IndexOf(first) - 1, line.IndexOf(first))
            : await line.BisectAsync(segment, sought.Lead, seeking);
        if (step.Steps > 1)
        {
            Notices.Add(
                $"the change of {VerdictWording.Where(sought.Lead)} lies among commits that do not build or answer"
            );
        }

        if (step == segment)
        {
            return open;
        }

        var lenient = seeking with { Risk = ComparisonOptions.SearchRisk };
        var acrossStep = await line.CompareAsync(step, open.SelectMany(change => change.Covers), lenient);
        var stepChanges = ChangeFinder.In(acrossStep).FindAll(change => change.Verdict == sought.Verdict);
        var revert =
            stepChanges.Count > 0 ? await line.FindRevertAsync(step.To, Clearest(stepChanges).Lead, seeking) : null;
        var unexplained = open.SelectMany(VerdictsOf)
            .Where(whole =>
                !whole.Follows
                && (revert is not null || acceptedIds.Count > 0 || !Explains(acrossStep.FindMatching(whole), whole))
            )
            .ToList();

        List<Change> parts = revert is null
            ? stepChanges.ConvertAll(change => change with { Accepted = acceptedIds.Count > 0 })
            : [];
        Segment[] sides = [segment with { To = step.From }, segment with { From = step.To }];
        foreach (var side in sides.SelectMany(line.WithoutReverts))
        {
            var watched = unexplained.SelectMany(whole => whole.Covers);
            var found = unexplained.Count > 0 ? ChangeFinder.In(await line.CompareAsync(side, watched, seeking)) : [];
            var sameVerdict = found.FindAll(change => change.Verdict == sought.Verdict);
            parts.AddRange(sameVerdict.Count > 0 ? await DivideAsync(line, side, sameVerdict) : []);
            parts.AddRange(found.Where(change => change.Verdict == Verdict.Unclear));
        }

        // A step that is reverted after this segment does explain the segment, but is no longer there to be blamed.
        var explaining = parts
            .Where(part => part.Verdict == sought.Verdict)
            .Concat(revert > segment.To ? stepChanges : [])
            .ToList();
        var undivided = open.Select(change => UnexplainedPart(explaining, change)).OfType<Change>().ToList();
        parts.RemoveAll(part =>
            part.Verdict == Verdict.Unclear && undivided.Exists(change => change.Covers.Intersect(part.Covers).Any())
        );
        NoteRemainders(unexplained, [.. parts, .. undivided]);
        var canNameSuspect = step.Steps == 1 && revert is null && !acrossStep.Head.Dirty;
        parts.AddRange(canNameSuspect ? undivided.Select(WithSuspect) : undivided);
        return [.. parts.OrderBy(part => line.IndexOf(part.After))];

        Change WithSuspect(Change change)
        {
            if (acrossStep.FindMatching(change.Lead) is not { } share || !share.IsOrLeans(change.Verdict))
            {
                return change.Lead == sought.Lead && acceptedIds.Count == 0
                    ? change.Suspecting(acrossStep.Head)
                    : change;
            }

            // An accepted commit also excuses a change towards which it only leans, if it leaves no remainder for other
            // commits to explain.
            var isExcused =
                acceptedIds.Count > 0 && BlameRule.RemainderOf(share, change.Lead, change.Lead.LeanCertainty) is null;
            return change.Suspecting(acrossStep.Head) with { Accepted = isExcused };
        }
    }

    /// <summary>
    /// Returns the change that is best to search by. Work is preferred, because a search by counts is quick and sure,
    /// unless the counts have missed a change in time.
    /// </summary>
    private static Change Clearest(List<Change> changes)
    {
        var countsExplain = !changes.SelectMany(VerdictsOf).Any(verdict => verdict.IsMissedByCount);
        return changes.MaxBy(change =>
            (
                countsExplain ? change.Lead.Definition.HasFunctions : !change.Lead.Definition.IsCounted,
                change.Gated,
                !change.Lead.Follows,
                change.Lead.Flags.Count == 0,
                change.Lead.SmallestChange
            )
        )!;
    }

    private static IEnumerable<MetricVerdict> VerdictsOf(Change change) =>
        change.Verdicts.Where(verdict => verdict.Verdict == change.Verdict);

    /// <summary>Returns whether a step confirms a change, and leaves none of it for other commits to explain.</summary>
    private static bool Explains(MetricVerdict? step, MetricVerdict whole) =>
        BlameRule.Confirms(step, whole)
        && BlameRule.RemainderOf(step!, whole, whole.LeanCertainty) is null
        && !CountsAgainstTime.LeavesTimeUnexplained(step, whole);

    /// <summary>Returns the part of a change that no culprit explains, or null.</summary>
    private static Change? UnexplainedPart(List<Change> parts, Change change)
    {
        var ofSubject = parts.FindAll(part => part.Subject == change.Subject);
        var explained = ofSubject
            .Where(part => part.Metric == change.Metric || change.Verdict == Verdict.Failed)
            .SelectMany(part => part.Cases)
            .ToHashSet();
        var remaining = change
            .Verdicts.Where(verdict => !explained.Overlaps(verdict.Cases) && !(verdict.Follows && ofSubject.Count > 0))
            .ToList();
        if (change.Lead.Case is null && remaining.Contains(change.Lead))
        {
            return change;
        }

        remaining.RemoveAll(verdict => verdict.Verdict != change.Verdict);
        return remaining.Count == 0
            ? null
            : change with
            {
                Cases = remaining.ConvertAll(verdict => verdict.Case!),
                Verdicts = remaining,
            };
    }

    /// <summary>
    /// Adds a notice for each slowdown of which more than the threshold remains after its culprits' shares.
    /// </summary>
    private void NoteRemainders(List<MetricVerdict> wholes, List<Change> parts)
    {
        var slowdowns = wholes
            .Where(verdict => verdict.Verdict == Verdict.Slower)
            .DistinctBy(verdict => (verdict.Subject, verdict.Case));
        foreach (var whole in slowdowns)
        {
            var shares = parts
                .SelectMany(part => part.Verdicts)
                .Where(share => (share.Subject, share.Case, share.Metric) == (whole.Subject, whole.Case, whole.Metric))
                .ToList();
            var remainder = shares.Aggregate(whole.Effect!.Median, (ratio, share) => ratio / share.Effect!.Median);
            if (shares.Count > 0 && remainder > 1 + whole.Threshold)
            {
                Notices.Add(
                    $"{VerdictWording.Where(whole)}: a further {Wording.Change(remainder)} of {whole.Metric} does not come "
                        + "from the commits that are named, and no single commit is to blame for it"
                );
            }
        }
    }

    /// <summary>Counts one more search. Returns false, and adds a notice, if the limit is exceeded.</summary>
    private bool TryCountSearch(Change change)
    {
        if (++searches > MostSearches)
        {
            Notices.Add($"{VerdictWording.Where(change.Lead)} was not bisected tonight; 'flydiag bisect' does that");
        }

        return searches <= MostSearches;
    }

    /// <summary>Runs a search on the line of a change. If bad input stops it, adds a notice and returns null.</summary>
    private async Task<T?> TrySearchAsync<T>(Change change, Func<CommitLine, Segment, Task<T>> search)
        where T : class
    {
        try
        {
            var (line, segment) = await lineOf(change);
            return await search(line, segment);
        }
        catch (InputException failure)
        {
            Notices.Add($"the bisection stopped: {failure.Message}");
            return null;
        }
    }
}
