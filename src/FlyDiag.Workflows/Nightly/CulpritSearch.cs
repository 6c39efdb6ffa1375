using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Baselines;
using FlyDiag.Workflows.Comparing;

namespace FlyDiag.Workflows.Nightly;

/// <summary>
/// Divides a night's changes among their commits. One commit usually slows many cases and metrics, so the commit that
/// one search finds is measured on all of them, and only what it leaves unexplained is sought on either side of it.
/// </summary>
internal sealed class CulpritSearch(
    IRevisionHistory history,
    IRevisionComparer comparer,
    ComparisonOptions options,
    IProgressListener progress,
    CheckedCommit night,
    CancellationToken cancellation
)
{
    /// <summary>Each search can take a build and a budget for every halving.</summary>
    private const int MostSearches = 8;

    /// <summary>A step towards a mere suspect gets this share of the budget.</summary>
    private const double SuspectBudget = 0.1;

    private int searches;

    public List<string> Notices { get; } = [];

    public List<PairedComparison> Comparisons { get; } = [];

    /// <summary>Each change as its culprits' shares. Suspicions about the remainder come with them.</summary>
    /// <param name="changes">Slowdowns and failures.</param>
    public async Task<List<Change>> DivideAsync(IEnumerable<Change> changes)
    {
        List<Change> all = [];
        var ranges = changes.GroupBy(change => (change.Before, change.After, change.Uncommitted, change.Verdict));
        foreach (var range in ranges.OrderByDescending(alike => alike.Any(change => change.Gated)))
        {
            var found = range.First().Range;
            var parts = await TryAsync(async () => await DivideAsync(await LineOfAsync(range.First()), [.. range]));
            all.AddRange(
                (parts ?? [.. range]).Select(part =>
                    (part.Before, part.After) == (found.Before, found.After) ? part : part with { FoundIn = found }
                )
            );
        }

        return all;
    }

    /// <summary>Each with the commit at which half of it seems to have happened.</summary>
    public async Task<List<Change>> NameSuspectsAsync(IEnumerable<Change> suspicions)
    {
        List<Change> named = [];
        foreach (var suspicion in suspicions.OrderByDescending(one => (one.Gated, one.Lead.CertainSize)))
        {
            var alike = named.Find(other =>
                (other.Subject, other.Before, other.After) == (suspicion.Subject, suspicion.Before, suspicion.After)
                && other.Cases.Intersect(suspicion.Cases).Any()
            );
            named.Add(
                suspicion.Suspect is not null ? suspicion
                : alike is not null ? suspicion with { Suspect = alike.Suspect, SuspectTitle = alike.SuspectTitle }
                : await TryAsync(() => NameSuspectAsync(suspicion)) ?? suspicion
            );
        }

        return named;
    }

    private async Task<Change> NameSuspectAsync(Change suspicion)
    {
        var (line, lead) = (await LineOfAsync(suspicion), suspicion.Lead);

        // The last night's pairs say whether it was there already, which spares the older commits a search.
        if (
            LastCheckOf(suspicion) is { } last
            && last.Base.Id == suspicion.Before
            && last.Like(lead)?.Effect is { } then
            && Bisection.ShareOf(then.Median, lead) < 0.5
            && line.IndexOf(last.Head.Id) is > 0 and var start
            && start < line.Count - 1
        )
        {
            line = await line.PartAsync(start, line.Count - 1, cancellation);
        }

        if (line.Count > 2 && !MaySearch(suspicion))
        {
            return suspicion;
        }

        var brief = options with { Budget = options.Budget * SuspectBudget };
        var (_, bad) = await Bisection
            .Along(line, lead, comparer, brief, progress, hint: null, cancellation)
            .RunAsync();
        return await line.AtAsync(bad, cancellation) is { Dirty: false } likeliest
            ? suspicion.Suspecting(likeliest)
            : suspicion;
    }

    /// <param name="open">Between the line's ends, and of one verdict.</param>
    private async Task<List<Change>> DivideAsync(CommitLine line, List<Change> open)
    {
        if (open.Count == 0 || line.Count == 2 || !MaySearch(open[0]))
        {
            return open;
        }

        // A search by counts is quick and sure, and leaves only the culprit to be timed.
        var countsExplain = !open.SelectMany(ToldOf).Any(verdict => verdict.IsMissedByCount);
        var first = open.MaxBy(one =>
            (
                countsExplain ? one.Lead.Definition.HasFunctions : !one.Lead.Definition.IsCounted,
                one.Gated,
                !one.Lead.Follows,
                one.Lead.Flags.Count == 0,
                one.Lead.CertainSize
            )
        )!;
        var hint = LastCheckOf(first)?.Head.Id;
        var (good, bad) = await Bisection
            .Along(line, first.Lead, comparer, options, progress, hint, cancellation)
            .RunAsync();
        if (bad - good > 1)
        {
            Notices.Add(
                $"the change of {VerdictWording.Where(first.Lead)} lies among commits that do not build or answer"
            );
        }

        if (bad - good == line.Count - 1)
        {
            return open;
        }

        var lenient = options with { Risk = ComparisonOptions.SearchRisk };
        var step = await CompareAsync(line, good, bad, open.SelectMany(change => change.Covers), lenient);
        var parts = ChangeFinder.In(step).FindAll(change => change.Verdict == first.Verdict);
        var rest = open.SelectMany(ToldOf)
            .Where(one => !one.Follows)
            .Where(one =>
                !Explains(step.Like(one), one) || CountsAgainstTime.LeavesTimeUnexplained(step.Like(one), one)
            )
            .ToList();
        List<Change> suspicions = [];
        foreach (
            var (from, to) in new[] { (0, good), (bad, line.Count - 1) }.Where(side =>
                side.Item1 < side.Item2 && rest.Count > 0
            )
        )
        {
            var side = ChangeFinder.In(await CompareAsync(line, from, to, rest.SelectMany(one => one.Covers), options));
            var divided = await DivideAsync(
                await line.PartAsync(from, to, cancellation),
                side.FindAll(change => change.Verdict == first.Verdict)
            );
            parts.AddRange(divided.Where(change => change.Verdict == first.Verdict));
            suspicions.AddRange(side.Concat(divided).Where(change => change.Verdict == Verdict.Unclear));
        }

        var likeliest = bad - good == 1 && !step.Head.Dirty ? step.Head : null;
        var undivided = open.Select(change => Without(parts, change))
            .OfType<Change>()
            .Select(change => likeliest is null ? change : Blame(change, step, isSought: change.Lead == first.Lead))
            .ToList();
        suspicions.RemoveAll(one => undivided.Exists(change => change.Covers.Intersect(one.Covers).Any()));
        TellRemainders(rest, parts, [.. undivided, .. suspicions]);
        return [.. parts, .. undivided, .. suspicions];
    }

    /// <summary>The verdicts that make the change: its subject's, or its cases'.</summary>
    private static IEnumerable<MetricVerdict> ToldOf(Change change) =>
        change.Verdicts.Where(one => one.Verdict == change.Verdict);

    private static bool Explains(MetricVerdict? step, MetricVerdict whole) =>
        whole.IsBreakage
            ? step is { IsBreakage: true }
            : step is { Effect: { } share }
                && step.Tends(Verdict.Slower)
                && VerdictRule.LeanOf(VerdictRule.Quotient(whole.Effect!, share), whole.Threshold, whole.LeastLean)
                    != Verdict.Slower;

    /// <summary>
    /// What no part tells of; null for nothing. A metric that only follows another is told with that.
    /// </summary>
    private static Change? Without(List<Change> parts, Change change)
    {
        var ofSubject = parts.FindAll(part => part.Subject == change.Subject);
        var told = ofSubject
            .Where(part => part.Metric == change.Metric || change.Verdict == Verdict.Failed)
            .SelectMany(part => part.Cases)
            .ToHashSet();
        var left = change
            .Verdicts.Where(one => !told.Overlaps(one.Cases) && !(one.Follows && ofSubject.Count > 0))
            .ToList();
        return change.Lead.Case is null ? (left.Contains(change.Lead) ? change : null)
            : left.Count == 0 ? null
            : change with { Cases = left.ConvertAll(one => one.Case!), Verdicts = left };
    }

    /// <summary>A commit that leans slower by all of a confirmed change has made it.</summary>
    private static Change Blame(Change change, PairedComparison step, bool isSought) =>
        ToldOf(change).All(one => Explains(step.Like(one), one)) ? change.CausedBy(step.Head)
        : isSought || step.Like(change.Lead) is { } share && share.Tends(Verdict.Slower) ? change.Suspecting(step.Head)
        : change;

    private void TellRemainders(List<MetricVerdict> rest, List<Change> parts, List<Change> toldOtherwise)
    {
        foreach (var whole in rest.Where(one => one.Effect is not null).DistinctBy(one => (one.Subject, one.Case)))
        {
            var shares = parts
                .SelectMany(part => part.Verdicts)
                .Where(one => (one.Subject, one.Case, one.Metric) == (whole.Subject, whole.Case, whole.Metric))
                .ToList();
            var left = shares.Aggregate(whole.Effect!.Median, (ratio, share) => ratio / share.Effect!.Median);
            if (
                shares.Count > 0
                && left > 1 + whole.Threshold
                && !toldOtherwise.Exists(change => change.Covers.Intersect(whole.Covers).Any())
            )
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
        if (searches++ >= MostSearches)
        {
            Notices.Add($"{VerdictWording.Where(change.Lead)} was not bisected tonight; 'flydiag bisect' does that");
        }

        return searches <= MostSearches;
    }

    /// <summary>A night that only counts does not watch the time that its check has found slower.</summary>
    private PairedComparison? LastCheckOf(Change change) =>
        night.Watches.FirstOrDefault(watch => watch.Key == change.Covers.First())?.LastCheck;

    private async Task<CommitLine> LineOfAsync(Change change) =>
        await CommitLine.BetweenAsync(
            history,
            change.Before,
            change.Uncommitted ? night.Run.Commit : await history.CommitAsync(change.After, cancellation),
            cancellation
        );

    private async Task<PairedComparison> CompareAsync(
        CommitLine line,
        int from,
        int to,
        IEnumerable<CaseMetric> watched,
        ComparisonOptions chosen
    )
    {
        var comparison = await comparer.CompareAsync(
            await line.AtAsync(from, cancellation),
            await line.AtAsync(to, cancellation),
            [.. watched.Distinct()],
            chosen with
            {
                ChangesOnly = true,
            },
            cancellation
        );
        Comparisons.Add(comparison);
        return comparison;
    }

    private async Task<T?> TryAsync<T>(Func<Task<T>> search)
        where T : class
    {
        try
        {
            return await search();
        }
        catch (InputException failure)
        {
            Notices.Add($"the bisection stopped: {failure.Message}");
            return null;
        }
    }
}
