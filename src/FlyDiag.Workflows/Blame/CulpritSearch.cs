using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Blame;

/// <summary>
/// Divides a night's changes among their commits. One commit usually slows many cases and metrics, so the commit that
/// one search finds is measured on all of them, and only what it leaves unexplained is sought on either side of it.
/// </summary>
/// <param name="lineOf">It gives a line of commits, and a change's range on it.</param>
internal sealed class CulpritSearch(
    Func<Change, Task<(CommitLine Line, Segment Range)>> lineOf,
    AcceptedCommits accepted,
    ComparisonOptions options
)
{
    /// <summary>Each search can take a build and a budget for every halving.</summary>
    private const int MostSearches = 8;

    /// <summary>A step towards a mere suspect gets this share of the budget.</summary>
    private const double SuspectBudget = 0.1;

    private int searches;

    public List<string> Notices { get; } = [];

    /// <summary>Gives each change as its culprits' shares, with any suspicion about the remainder.</summary>
    public async Task<List<Change>> DivideAsync(IEnumerable<Change> changes)
    {
        List<Change> all = [];
        var ranges = changes.GroupBy(change => (change.Before, change.After, change.Uncommitted, change.Verdict));
        foreach (var alike in ranges.OrderByDescending(alike => alike.Any(change => change.Gated)))
        {
            var range = alike.First().Range;
            var parts = await TryAsync(alike.First(), (line, segment) => DivideAsync(line, segment, [.. alike]));
            all.AddRange(
                (parts ?? [.. alike]).Select(part =>
                    part with
                    {
                        FoundIn = new CommitRange(part.Before, part.After) == range ? null : range,
                    }
                )
            );
        }

        return all;
    }

    /// <summary>Gives each suspicion the commit at which half of it seems to have happened.</summary>
    public async Task<List<Change>> NameSuspectsAsync(IEnumerable<Change> suspicions)
    {
        List<Change> named = [];
        foreach (var suspicion in suspicions.OrderByDescending(change => (change.Gated, change.Lead.CertainSize)))
        {
            var alike = named.Find(other =>
                (other.Subject, other.Before, other.After) == (suspicion.Subject, suspicion.Before, suspicion.After)
                && other.Cases.Intersect(suspicion.Cases).Any()
            );
            named.Add(
                alike is null
                    ? await TryAsync(suspicion, (line, segment) => NameSuspectAsync(line, segment, suspicion))
                        ?? suspicion
                    : suspicion with
                    {
                        Suspect = alike.Suspect,
                        SuspectTitle = alike.SuspectTitle,
                    }
            );
        }

        return named;
    }

    private async Task<Change> NameSuspectAsync(CommitLine line, Segment segment, Change suspicion)
    {
        if (suspicion.Suspect is not null || !MaySearch(suspicion))
        {
            return suspicion;
        }

        var step = await line.BisectAsync(
            segment,
            suspicion.Lead,
            options with
            {
                Budget = options.Budget * SuspectBudget,
            }
        );
        return await line.AtAsync(step.To) is { Dirty: false } likeliest ? suspicion.Suspecting(likeliest) : suspicion;
    }

    /// <param name="open">They were measured between the ends of the segment, and all have the same verdict.</param>
    private async Task<List<Change>> DivideAsync(CommitLine line, Segment segment, List<Change> open)
    {
        var sought = Clearest(open);
        var seeking = options with { ChangesOnly = true, Sought = sought.Lead.Direction };
        var excused = sought.Verdict == Verdict.Slower ? await accepted.BetweenAsync(sought.Before, sought.After) : [];
        if (segment.Steps == 1)
        {
            var after = await line.AtAsync(segment.To);
            var isReverted = await line.FindRevertAsync(segment.To, sought.Lead, seeking) is not null;
            return isReverted
                ? []
                : open.ConvertAll(change => BlameRule.Apply(change, after) with { Accepted = excused.Count > 0 });
        }

        // An accepted commit is known to be slow. It is measured without a search, and both sides of it always are.
        if (excused.Count == 0 && !MaySearch(sought))
        {
            return open;
        }

        var step = excused is [var first, ..]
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
        var across = await line.CompareAsync(step, open.SelectMany(change => change.Covers), lenient);
        var own = ChangeFinder.In(across).FindAll(change => change.Verdict == sought.Verdict);
        var revert = own.Count > 0 ? await line.FindRevertAsync(step.To, Clearest(own).Lead, seeking) : null;
        var rest = open.SelectMany(VerdictsOf)
            .Where(whole =>
                !whole.Follows && (revert is not null || excused.Count > 0 || !Explains(across.Like(whole), whole))
            )
            .ToList();

        List<Change> parts = revert is null
            ? own.ConvertAll(change => change with { Accepted = excused.Count > 0 })
            : [];
        foreach (
            var side in new[] { segment with { To = step.From }, segment with { From = step.To } }.SelectMany(
                line.WithoutReverts
            )
        )
        {
            var watched = rest.SelectMany(whole => whole.Covers);
            var found = rest.Count > 0 ? ChangeFinder.In(await line.CompareAsync(side, watched, seeking)) : [];
            var alike = found.FindAll(change => change.Verdict == sought.Verdict);
            parts.AddRange(alike.Count > 0 ? await DivideAsync(line, side, alike) : []);
            parts.AddRange(found.Where(change => change.Verdict == Verdict.Unclear));
        }

        // A step that is reverted after this segment does explain the segment, but is no longer there to be blamed.
        var explaining = parts
            .Where(part => part.Verdict == sought.Verdict)
            .Concat(revert > segment.To ? own : [])
            .ToList();
        var undivided = open.Select(change => Without(explaining, change)).OfType<Change>().ToList();
        parts.RemoveAll(part =>
            part.Verdict == Verdict.Unclear && undivided.Exists(change => change.Covers.Intersect(part.Covers).Any())
        );
        NoteRemainders(rest, [.. parts, .. undivided]);
        var isLikely = step.Steps == 1 && revert is null && !across.Head.Dirty;
        parts.AddRange(isLikely ? undivided.Select(WithSuspect) : undivided);
        return [.. parts.OrderBy(part => line.IndexOf(part.After))];

        Change WithSuspect(Change change)
        {
            if (across.Like(change.Lead) is not { } share || !share.Tends(change.Verdict))
            {
                return change.Lead == sought.Lead && excused.Count == 0 ? change.Suspecting(across.Head) : change;
            }

            // An accepted commit excuses a change that it only leans towards, if it leaves nothing of it to others.
            var isExcused =
                excused.Count > 0 && BlameRule.RemainderOf(share, change.Lead, change.Lead.LeastLean) is null;
            return change.Suspecting(across.Head) with { Accepted = isExcused };
        }
    }

    /// <summary>A search by counts is quick and sure, unless they have missed the change in time.</summary>
    private static Change Clearest(List<Change> changes)
    {
        var countsExplain = !changes.SelectMany(VerdictsOf).Any(verdict => verdict.IsMissedByCount);
        return changes.MaxBy(change =>
            (
                countsExplain ? change.Lead.Definition.HasFunctions : !change.Lead.Definition.IsCounted,
                change.Gated,
                !change.Lead.Follows,
                change.Lead.Flags.Count == 0,
                change.Lead.CertainSize
            )
        )!;
    }

    private static IEnumerable<MetricVerdict> VerdictsOf(Change change) =>
        change.Verdicts.Where(verdict => verdict.Verdict == change.Verdict);

    private static bool Explains(MetricVerdict? step, MetricVerdict whole) =>
        BlameRule.Confirms(step, whole)
        && BlameRule.RemainderOf(step!, whole, whole.LeastLean) is null
        && !CountsAgainstTime.LeavesTimeUnexplained(step, whole);

    /// <summary>Gives the part of a change that no culprit explains, or null.</summary>
    private static Change? Without(List<Change> parts, Change change)
    {
        var ofSubject = parts.FindAll(part => part.Subject == change.Subject);
        var explained = ofSubject
            .Where(part => part.Metric == change.Metric || change.Verdict == Verdict.Failed)
            .SelectMany(part => part.Cases)
            .ToHashSet();
        var left = change
            .Verdicts.Where(verdict => !explained.Overlaps(verdict.Cases) && !(verdict.Follows && ofSubject.Count > 0))
            .ToList();
        if (change.Lead.Case is null && left.Contains(change.Lead))
        {
            return change;
        }

        left.RemoveAll(verdict => verdict.Verdict != change.Verdict);
        return left.Count == 0
            ? null
            : change with
            {
                Cases = left.ConvertAll(verdict => verdict.Case!),
                Verdicts = left,
            };
    }

    private void NoteRemainders(List<MetricVerdict> wholes, List<Change> parts)
    {
        foreach (
            var whole in wholes
                .Where(verdict => verdict.Verdict == Verdict.Slower)
                .DistinctBy(verdict => (verdict.Subject, verdict.Case))
        )
        {
            var shares = parts
                .SelectMany(part => part.Verdicts)
                .Where(share => (share.Subject, share.Case, share.Metric) == (whole.Subject, whole.Case, whole.Metric))
                .ToList();
            var left = shares.Aggregate(whole.Effect!.Median, (ratio, share) => ratio / share.Effect!.Median);
            if (shares.Count > 0 && left > 1 + whole.Threshold)
            {
                Notices.Add(
                    $"{VerdictWording.Where(whole)}: {Wording.Change(left)} of {whole.Metric} remains beside the "
                        + "commits that are named, and no single commit is to blame for it"
                );
            }
        }
    }

    private bool MaySearch(Change change)
    {
        if (++searches > MostSearches)
        {
            Notices.Add($"{VerdictWording.Where(change.Lead)} was not bisected tonight; 'flydiag bisect' does that");
        }

        return searches <= MostSearches;
    }

    private async Task<T?> TryAsync<T>(Change change, Func<CommitLine, Segment, Task<T>> search)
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
