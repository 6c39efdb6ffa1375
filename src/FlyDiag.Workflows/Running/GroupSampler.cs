using FlyDiag.Configuration;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Running;

/// <summary>A subject at one revision, and the cases in which it takes part.</summary>
/// <param name="Baseline">The baseline's commit; null for the revision that is measured.</param>
internal sealed record Participant(
    SubjectSettings Settings,
    string? Baseline,
    BuiltSubject Built,
    IReadOnlyList<Case> Cases
)
{
    /// <summary>For a case that was not sampled: it says whether the subject built.</summary>
    public CaseResult BuildResultOf(Case measured) =>
        measured.ResultFor(Settings.Name, Settings.Fingerprint(), Built.Failure);
}

/// <summary>
/// One group's subjects, each beside its baselines. Those that built take turns; the others have their failure.
/// </summary>
internal sealed class GroupSampler
{
    private readonly PairedSampler sampler;
    private readonly SamplingPlan plan;
    private readonly List<Participant> participants;
    private readonly List<Participant> built;

    private GroupSampler(CaseGroup group, List<Participant> participants, SamplingPlan plan, Action<string> note)
    {
        Group = group;
        this.participants = participants;
        this.plan = plan;
        built = participants.FindAll(one => one.Built.Subject is not null);
        sampler = new PairedSampler(
            built.ConvertAll(one =>
                one.Baseline is null
                    ? one.Built.Subject!
                    : one.Built.Subject! with
                    {
                        Name = $"{one.Settings.Name} base",
                    }
            ),
            plan
        )
        {
            Note = note,
        };
    }

    public CaseGroup Group { get; }

    public bool IsFinished => sampler.Launches >= plan.Launches;

    /// <summary>A start-up on any other document than the usual one would not be comparable.</summary>
    public IEnumerable<SubjectInfo> Subjects =>
        Heads
            .Select(RunnerOf)
            .OfType<SubjectRunner>()
            .Select(runner => Group.StartupDocument is null ? runner.Info with { StartupMs = [] } : runner.Info);

    /// <summary>Of the measured revision alone. A case that was not reached has no result.</summary>
    public IEnumerable<(Participant Head, Case Case, CaseResult? Result)> Results =>
        from measured in Group.Cases
        from head in Heads
        select (
            head,
            measured,
            RunnerOf(head) is { } runner ? runner.ResultOf(measured) : head.BuildResultOf(measured)
        );

    public IEnumerable<(Participant Base, Participant Head)> Pairs =>
        from one in participants
        where one.Baseline is not null
        select (one, Heads.First(head => head.Settings == one.Settings));

    /// <summary>
    /// A subject that did not build comes last, so that it is not the baseline of the others' ratios.
    /// </summary>
    public IEnumerable<Participant> Heads =>
        participants.Where(one => one.Baseline is null).OrderBy(one => one.Built.Subject is null);

    public static async Task<GroupSampler> BuildAsync(
        CaseGroup group,
        Revision head,
        BaselineRevisions baselines,
        SamplingPlan plan,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        List<Participant> participants = [];
        foreach (var settings in group.Subjects)
        {
            participants.Add(
                new Participant(settings, null, await head.PrepareAsync(settings, group, cancellation), group.Cases)
            );
            foreach (var commit in baselines.Commits.Select(one => one.Id))
            {
                var watched = baselines.WatchedAt(commit, settings.Name).Select(one => one.Id.Case).ToHashSet();
                if (group.Cases.Where(measured => watched.Contains(measured.Name)).ToList() is { Count: > 0 } cases)
                {
                    var before = await baselines.RevisionOf(commit).PrepareAsync(settings, group, cancellation);
                    participants.Add(new Participant(settings, commit, before, cases));
                }
            }
        }

        return new GroupSampler(group, participants, plan, note);
    }

    /// <summary>Of both sides. One that only a side gives, such as of a fallback, may explain a difference.</summary>
    public IEnumerable<string> WarningsAgainst(string baseline) =>
        from pair in Pairs
        where pair.Base.Baseline == baseline
        let before = RunnerOf(pair.Base)?.Info.Warnings ?? []
        let after = RunnerOf(pair.Head)?.Info.Warnings ?? []
        from warning in after.Union(before)
        let side = !before.Contains(warning) ? ", at the head"
        : !after.Contains(warning) ? ", at the base"
        : ""
        select $"{pair.Head.Settings.Name}{side}: {warning}";

    /// <summary>Null unless both built.</summary>
    public RunnerPair? RunnersOf(Participant before, Participant after) =>
        RunnerOf(before) is { } old && RunnerOf(after) is { } fresh
            ? new RunnerPair(sampler, old, fresh, before.Cases)
            : null;

    /// <summary>One of the plan's launches, in which every subject and its baseline take turns.</summary>
    /// <param name="starting">Called with the launch, from 0, before each case.</param>
    public async Task<List<(Participant Base, PairedLaunch Launch)>> LaunchAsync(
        Action<int, Case> starting,
        CancellationToken cancellation
    )
    {
        var requests = Group
            .Cases.Select(measured => new CaseRequest(
                measured,
                [.. built.Where(one => one.Cases.Contains(measured)).Select(one => RunnerOf(one)!)],
                plan
            ))
            .ToList();
        var times = await sampler.LaunchAsync(
            requests,
            measured => starting(sampler.Launches, measured),
            timeLimit: null,
            cancellation
        );
        var inRound = requests.Max(request => request.Runners.Count);
        return
        [
            .. from pair in Pairs
            let runners = RunnersOf(pair.Base, pair.Head)
            where runners is not null
            select (pair.Base, runners.PartOf(times, inRound, plan.StartTogether)),
        ];
    }

    private SubjectRunner? RunnerOf(Participant one) =>
        built.IndexOf(one) is >= 0 and var index ? sampler.Runners[index] : null;
}
