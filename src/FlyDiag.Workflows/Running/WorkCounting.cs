using System.Collections.Concurrent;
using FlyDiag.Configuration;
using FlyDiag.Counting.Launching;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Counts;
using FlyDiag.Workflows.Projects;

namespace FlyDiag.Workflows.Running;

/// <summary>The counting launches of one measurement. They run all at once, and never beside a timed one.</summary>
/// <param name="countsSubject">Whether a subject's work is wanted at all.</param>
internal sealed class WorkCounting(UserProject project, Measure measure, Func<SubjectSettings, bool> countsSubject)
{
    private readonly Dictionary<Participant, CountedSide> sides = [];
    private readonly List<(string Baseline, CountedPair Pair)> pairs = [];
    private readonly List<LaunchNeed> unmet = [];
    private readonly ConcurrentDictionary<string, bool> noted = [];

    /// <summary>Counts the measured revision, for its run.</summary>
    public async Task CountAsync(IEnumerable<GroupSampler> groups, int launches, CancellationToken cancellation)
    {
        foreach (var head in groups.SelectMany(group => group.Heads).Where(IsCounted))
        {
            await SideOfAsync(head, head.Cases, cancellation);
        }

        var needs = sides.Values.SelectMany(
            side => side.Cases,
            (side, measured) => new LaunchNeed(side, measured.Name, launches)
        );
        await LaunchAsync(needs, "counting the work of", budget: CancellationToken.None, cancellation);
    }

    /// <summary>A head's result with its counts, if they were wanted.</summary>
    /// <param name="timed">Null where the case was not timed.</param>
    public CaseResult? ResultOf(Participant head, Case measured, CaseResult? timed) =>
        sides.GetValueOrDefault(head) is not { } side
        || side.Lack(measured.Name, 1) > 0
        || (timed is null && measure != Measure.Work)
            ? timed
            : side.ResultOf(measured, timed);

    /// <summary>Counts both sides of whatever has a counted metric watched, and adds that to its evidence.</summary>
    /// <param name="budget">Only the smallest case of each subject goes on after this time.</param>
    public async Task CompareAsync(
        IEnumerable<(Participant Base, Participant Head, SubjectEvidence Evidence)> compared,
        Judge judge,
        TimeSpan budget,
        CancellationToken cancellation
    )
    {
        foreach (var (before, after, evidence) in compared.Where(one => IsCounted(one.Base) && IsCounted(one.Head)))
        {
            var watched = evidence.Cases.Where(one => evidence.Watches(one, counted: true)).Select(one => one.Name);
            if (SmallestFirst(before.Cases.IntersectBy(watched, measured => measured.Name)) is { Count: > 0 } cases)
            {
                // The base plays all of the head's cases, since each leaves caches filled for the next.
                var head = await SideOfAsync(after, after.Cases, cancellation);
                var old = await SideOfAsync(before, after.Cases, cancellation);
                if (old.Revision == head.Revision)
                {
                    // A revision is compared with itself to see how well two counts agree.
                    head.Forget();
                }

                pairs.Add((before.Baseline!, new CountedPair(old, head, evidence, cases)));
            }
        }

        using var ending = new CancellationTokenSource(budget);
        await CountAsync("counting the work of", LaunchNeeds.ToBegin);
        await CountAsync("counting again the work of", pair =>
            LaunchNeeds.WhereSidesDiffer(pair, pair.VerdictsBy(judge))
        );
        await CountAsync("counting again the work of", pair =>
            LaunchNeeds.WhereLaunchesScatter(pair, pair.VerdictsBy(judge))
        );
        await CountAsync("confirming the count of", pair => LaunchNeeds.ToConfirm(pair, pair.VerdictsBy(judge)));
        pairs.ForEach(entry => entry.Pair.Record(unmet));

        async Task CountAsync(string doing, Func<CountedPair, IEnumerable<LaunchNeed>> needsOf)
        {
            try
            {
                await LaunchAsync(pairs.SelectMany(entry => needsOf(entry.Pair)), doing, ending.Token, cancellation);
            }
            finally
            {
                // An interrupted comparison shows what it has.
                pairs.ForEach(entry => entry.Pair.Record(unmet: []));
            }
        }
    }

    public List<string> NotesAgainst(string baseline) =>
        CountNotes.Of(
            [
                .. from entry in pairs
                where entry.Baseline == baseline
                let pair = entry.Pair
                from measured in pair.Cases
                where pair.Evidence.Cases.Any(one => one.Name == measured.Name && one.Failure is null)
                select (
                    new CaseId(pair.Head.Subject, measured.Name),
                    pair.Head.Counter,
                    pair.ObstacleOn(measured.Name)
                ),
            ],
            measure
        );

    public List<string> NotesOn(IEnumerable<CaseResult> results)
    {
        var cases =
            from result in results
            where result is { Status: CaseStatus.Ok } && (result.Counter ?? result.Uncounted) is not null
            select (
                new CaseId(result.Subject, result.Case),
                sides.Values.First(side => side.Subject == result.Subject).Counter,
                result.Uncounted is null ? null : $"cannot be counted: {result.Uncounted}"
            );
        var notes = CountNotes.Of([.. cases], measure);
        return measure == Measure.Work ? [.. notes, CountNotes.Untimed] : notes;
    }

    private static List<Case> SmallestFirst(IEnumerable<Case> cases) =>
        [.. cases.OrderBy(measured => measured.Document.LineCount)];

    /// <summary>Launches that run at once tell of the same step.</summary>
    private void NoteOnce(string text)
    {
        if (noted.TryAdd(text, true))
        {
            project.Progress.Note(text);
        }
    }

    private bool IsCounted(Participant one) =>
        measure != Measure.Time && one.Built.Subject is not null && countsSubject(one.Settings);

    private async Task<CountedSide> SideOfAsync(
        Participant one,
        IReadOnlyList<Case> cases,
        CancellationToken cancellation
    )
    {
        if (!sides.TryGetValue(one, out var side))
        {
            var allowSlow = measure != Measure.Usual;
            var choice = await WorkCounter.ForAsync(one.Built.Subject!, allowSlow, NoteOnce, cancellation);
            sides[one] = side = new CountedSide(one.Built, SmallestFirst(cases), choice);
            side.Use(project.Counts);
        }

        return side;
    }

    /// <param name="doing">Begins the line of progress, and is followed by the subjects' names.</param>
    private async Task LaunchAsync(
        IEnumerable<LaunchNeed> needs,
        string doing,
        CancellationToken budget,
        CancellationToken cancellation
    )
    {
        var lacking = needs.Where(IsUnmet).ToList();
        if (lacking.Count == 0)
        {
            return;
        }

        project.Progress.Note($"  {doing} {Wording.List(lacking.Select(need => need.Side.Subject).Distinct())}");
        ConcurrentDictionary<(string, string), bool> begun = [];
        await Task.WhenAll(
            lacking
                .GroupBy(need => need.Side)
                .Select(own =>
                    own.Key.LaunchAsync([.. own], measured => Starting(own.Key, measured), budget, cancellation)
                )
        );
        unmet.AddRange(lacking.Where(IsUnmet));

        static bool IsUnmet(LaunchNeed need) => need.Side.Lack(need.Case, need.Launches) > 0;

        void Starting(CountedSide side, Case measured)
        {
            if (begun.TryAdd((side.Subject, measured.Name), true))
            {
                var place = side.Cases.TakeWhile(other => other.Name != measured.Name).Count() + 1;
                project.Progress.Note($"  {side.Subject}, case {place} of {side.Cases.Count}: {measured.Name}");
            }
        }
    }
}
