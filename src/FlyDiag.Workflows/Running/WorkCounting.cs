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

/// <summary>
/// Makes the counting launches of one measurement. They run in parallel with each other, but never while a timed launch
/// runs.
/// </summary>
/// <param name="countsSubject">Returns whether a subject's work should be counted at all.</param>
internal sealed class WorkCounting(UserProject project, Measure measure, Func<SubjectSettings, bool> countsSubject)
{
    private readonly Dictionary<Participant, CountedSide> sides = [];
    private readonly List<(string Baseline, CountedPair Pair)> pairs = [];
    private readonly List<LaunchNeed> unmet = [];
    private readonly ConcurrentDictionary<string, bool> noted = [];

    /// <summary>Counts the subjects of the head revision, for the run that is stored.</summary>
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

    /// <summary>
    /// Returns the result of a case at the head revision, with its counts added if the case was counted.
    /// </summary>
    /// <param name="timed">The case's timed result, or null if the case was not timed.</param>
    public CaseResult? ResultOf(Participant head, Case measured, CaseResult? timed)
    {
        if (sides.GetValueOrDefault(head) is not { } side || side.MissingLaunches(measured.Name, 1) > 0)
        {
            return timed;
        }

        // Counts alone make a result only if the case was not meant to be timed.
        return timed is null && measure != Measure.Work ? null : side.ResultOf(measured, timed);
    }

    /// <summary>
    /// Counts both sides of every case that is compared in a counted metric, and adds the counts to the subject's
    /// evidence.
    /// </summary>
    /// <param name="budget">The time for counting. Only the smallest case of each subject goes on after it.</param>
    public async Task CompareAsync(
        IEnumerable<(Participant Base, Participant Head, SubjectEvidence Evidence)> compared,
        Judge judge,
        TimeSpan budget,
        CancellationToken cancellation
    )
    {
        var counted = compared.Where(subject => IsCounted(subject.Base) && IsCounted(subject.Head));
        foreach (var (before, after, evidence) in counted)
        {
            var watched = evidence
                .Cases.Where(ofCase => evidence.Watches(ofCase, counted: true))
                .Select(ofCase => ofCase.Name);
            if (SmallestFirst(before.Cases.IntersectBy(watched, measured => measured.Name)) is { Count: > 0 } cases)
            {
                // The base runs all of the head's cases, since each case leaves caches filled for the next.
                var head = await SideOfAsync(after, after.Cases, cancellation);
                var old = await SideOfAsync(before, after.Cases, cancellation);
                if (old.Revision == head.Revision)
                {
                    // A revision is compared with itself to see how well two counts agree, so the two sides must not
                    // start from the same launches.
                    head.DiscardLaunches();
                }

                pairs.Add((before.Baseline!, new CountedPair(old, head, evidence, cases)));
            }
        }

        using var deadline = new CancellationTokenSource(budget);
        await CountAsync("counting the work of", LaunchNeeds.ToBegin);
        await CountAsync("recounting the work of", pair => LaunchNeeds.WhereSidesDiffer(pair, pair.VerdictsBy(judge)));
        await CountAsync("recounting the work of", pair =>
            LaunchNeeds.WhereLaunchesScatter(pair, pair.VerdictsBy(judge))
        );
        await CountAsync("confirming the count of", pair => LaunchNeeds.ToConfirm(pair, pair.VerdictsBy(judge)));
        pairs.ForEach(entry => entry.Pair.Record(unmet));

        async Task CountAsync(string activity, Func<CountedPair, IEnumerable<LaunchNeed>> needsOf)
        {
            try
            {
                var needs = pairs.SelectMany(entry => needsOf(entry.Pair));
                await LaunchAsync(needs, activity, deadline.Token, cancellation);
            }
            finally
            {
                // The counts are recorded after each step, so that an interrupted comparison can show what it has.
                pairs.ForEach(entry => entry.Pair.Record(unmet: []));
            }
        }
    }

    /// <summary>Returns the notes on what could not be counted in the comparison with a baseline.</summary>
    public IEnumerable<string> NotesAgainst(string baseline)
    {
        List<(CaseId, string?)> cases = [];
        foreach (var (_, pair) in pairs.Where(entry => entry.Baseline == baseline))
        {
            var answered = pair
                .Cases.Select(measured => measured.Name)
                .Where(name => pair.Evidence.Cases.Any(ofCase => ofCase.Name == name && ofCase.Failure is null));
            cases.AddRange(answered.Select(name => (new CaseId(pair.Head.Subject, name), pair.ObstacleOn(name))));
        }

        return CountNotes.Of(cases, measure);
    }

    /// <summary>Returns the notes on what a run's results lack: the counts of some cases, or all times.</summary>
    public List<string> NotesOn(IEnumerable<CaseResult> results)
    {
        if (measure == Measure.Work)
        {
            return [CountNotes.Untimed];
        }

        var cases = results
            .Where(result => result is { Status: CaseStatus.Ok } && (result.Counter ?? result.Uncounted) is not null)
            .Select(result => (new CaseId(result.Subject, result.Case), ObstacleOf(result)));
        return [.. CountNotes.Of([.. cases], measure)];

        static string? ObstacleOf(CaseResult result) =>
            result.Uncounted is null ? null : $"cannot be counted: {result.Uncounted}";
    }

    private static List<Case> SmallestFirst(IEnumerable<Case> cases) =>
        [.. cases.OrderBy(measured => measured.Document.LineCount)];

    /// <summary>
    /// Reports a line of progress only once, since launches that run in parallel report the same step.
    /// </summary>
    private void NoteOnce(string text)
    {
        if (noted.TryAdd(text, true))
        {
            project.Progress.Note(text);
        }
    }

    private bool IsCounted(Participant participant) =>
        measure != Measure.Time && participant.Built.Subject is not null && countsSubject(participant.Settings);

    private async Task<CountedSide> SideOfAsync(
        Participant participant,
        IReadOnlyList<Case> cases,
        CancellationToken cancellation
    )
    {
        if (!sides.TryGetValue(participant, out var side))
        {
            var allowSlow = measure != Measure.Usual;
            var choice = await WorkCounter.ForAsync(participant.Built.Subject!, allowSlow, NoteOnce, cancellation);
            sides[participant] = side = new CountedSide(participant.Built, SmallestFirst(cases), choice);
            side.ShareLaunchesWith(project.Counts);
        }

        return side;
    }

    /// <param name="activity">The start of the progress line, which the subjects' names follow.</param>
    private async Task LaunchAsync(
        IEnumerable<LaunchNeed> needs,
        string activity,
        CancellationToken budget,
        CancellationToken cancellation
    )
    {
        var lacking = needs.Where(IsUnmet).ToList();
        if (lacking.Count == 0)
        {
            return;
        }

        project.Progress.Note($"  {activity} {Wording.List(lacking.Select(need => need.Side.Subject).Distinct())}");
        ConcurrentDictionary<(string, string), bool> begun = [];
        await Task.WhenAll(
            lacking
                .GroupBy(need => need.Side)
                .Select(ofSide =>
                    ofSide.Key.LaunchAsync(
                        [.. ofSide],
                        measured => Starting(ofSide.Key, measured),
                        budget,
                        cancellation
                    )
                )
        );
        unmet.AddRange(lacking.Where(IsUnmet));

        static bool IsUnmet(LaunchNeed need) => need.Side.MissingLaunches(need.Case, need.Launches) > 0;

        void Starting(CountedSide side, Case measured)
        {
            if (begun.TryAdd((side.Subject, measured.Name), true))
            {
                var place = side.Cases.TakeWhile(earlier => earlier.Name != measured.Name).Count() + 1;
                project.Progress.Note($"  {side.Subject}, case {place} of {side.Cases.Count}: {measured.Name}");
            }
        }
    }
}
