using System.Collections.Concurrent;
using FlyDiag.Configuration;
using FlyDiag.Counting.Launching;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Counts;
using FlyDiag.Workflows.Projects;

namespace FlyDiag.Workflows.Running;

/// <summary>The counting launches of one measurement. They run all at once, and never beside a timed one.</summary>
/// <param name="countsSubject">Whether a subject's work is wanted at all.</param>
internal sealed class WorkCounting(UserProject project, Measure measure, Func<SubjectSettings, bool> countsSubject)
{
    private const int SeveralCases = 3;

    private readonly Dictionary<Participant, CountedSide> sides = [];
    private readonly List<(string Baseline, CountedPair Pair)> pairs = [];
    private readonly ConcurrentDictionary<string, bool> noted = [];

    /// <summary>Counts the measured revision, for its run.</summary>
    public async Task CountAsync(IEnumerable<GroupSampler> groups, int launches, CancellationToken cancellation)
    {
        foreach (var head in groups.SelectMany(group => group.Heads).Where(IsCounted))
        {
            await SideOfAsync(head, head.Cases, cancellation);
        }

        await LaunchAsync(sides.Values, _ => launches, cancellation);
    }

    /// <summary>A head's result with its counts, if they were wanted.</summary>
    /// <param name="timed">Null where the case was not timed.</param>
    public CaseResult? ResultOf(Participant head, Case measured, CaseResult? timed) =>
        sides.GetValueOrDefault(head) is not { } side || side.Lacks(1) || (timed is null && measure != Measure.Work)
            ? timed
            : side.ResultOf(measured, timed);

    /// <summary>Counts both sides of whatever has a counted metric watched, and adds that to its evidence.</summary>
    public async Task CompareAsync(
        IEnumerable<(Participant Base, Participant Head, SubjectEvidence Evidence)> compared,
        Judge judge,
        CancellationToken cancellation
    )
    {
        foreach (var (before, after, evidence) in compared.Where(one => IsCounted(one.Base) && IsCounted(one.Head)))
        {
            var watched = evidence.Cases.Where(one => evidence.Watches(one, counted: true)).Select(one => one.Name);
            if (before.Cases.IntersectBy(watched, measured => measured.Name).ToList() is { Count: > 0 } cases)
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

        // Two sides that agree on several cases need no second launch. On fewer, they may agree by chance.
        var few = pairs.Where(one => one.Pair.Cases.Count < SeveralCases).SelectMany(one => one.Pair.Sides).ToList();
        await CountAsync(side => few.Contains(side) ? CountRule.LeastLaunches : 1);
        var differing = SidesWith(verdict => verdict.Verdict != Verdict.Same);
        differing.FindAll(side => side.MayBeOutdated).ForEach(side => side.Forget());
        await CountAsync(side => differing.Contains(side) ? CountRule.LeastLaunches : 0);
        var leaning = SidesWith(verdict =>
            verdict.Leans is not null && (verdict.Gated || verdict.Definition.IsHeadline)
        );
        await CountAsync(side => leaning.Contains(side) ? CountRule.MostLaunches : 0);

        async Task CountAsync(Func<CountedSide, int> launches)
        {
            await LaunchAsync(pairs.SelectMany(one => one.Pair.Sides).Distinct(), launches, cancellation);
            pairs.ForEach(one => one.Pair.Record());
        }

        List<CountedSide> SidesWith(Func<MetricVerdict, bool> isSought) =>
            [.. pairs.Where(one => one.Pair.Has(judge, isSought)).SelectMany(one => one.Pair.Sides)];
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

    public List<string> NotesOn(IEnumerable<CaseResult> results) =>
        CountNotes.Of(
            [
                .. from result in results
                where result is { Status: CaseStatus.Ok } && (result.Counter ?? result.Uncounted) is not null
                select (
                    new CaseId(result.Subject, result.Case),
                    sides.Values.First(side => side.Subject == result.Subject).Counter,
                    result.Uncounted is null ? null : $"cannot be counted: {result.Uncounted}"
                ),
            ],
            measure
        );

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
            sides[one] = side = new CountedSide(one.Built, cases, choice);
            side.Use(project.Counts);
        }

        return side;
    }

    private async Task LaunchAsync(
        IEnumerable<CountedSide> wanted,
        Func<CountedSide, int> launches,
        CancellationToken cancellation
    )
    {
        var lacking = wanted.Where(side => side.Lacks(launches(side))).ToList();
        if (lacking.Count > 0)
        {
            project.Progress.Note(
                $"  counting the work of {Wording.List(lacking.Select(side => side.Subject).Distinct())}"
            );
            await Task.WhenAll(lacking.Select(side => side.LaunchAsync(launches(side), cancellation)));
        }
    }
}
