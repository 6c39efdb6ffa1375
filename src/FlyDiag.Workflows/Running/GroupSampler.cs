using FlyDiag.Configuration;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Running;

/// <summary>A subject at one revision, and the cases in which it takes part.</summary>
/// <param name="Baseline">The baseline's commit ID, or null for the head revision.</param>
internal sealed record Participant(
    SubjectSettings Settings,
    string? Baseline,
    BuiltSubject Built,
    IReadOnlyList<Case> Cases
)
{
    /// <summary>Returns the result of a case that was not sampled, which says only whether the subject built.</summary>
    public CaseResult BuildResultOf(Case measured) =>
        measured.ResultFor(Settings.Name, Settings.Fingerprint(), Built.Failure);
}

/// <summary>
/// Samples the subjects of one group of cases, each together with its baselines. The subjects that built take turns;
/// the others get their build failure as their result.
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
        built = participants.FindAll(participant => participant.Built.Subject is not null);
        sampler = new PairedSampler(
            built.ConvertAll(participant =>
                participant.Baseline is null
                    ? participant.Built.Subject!
                    : participant.Built.Subject! with
                    {
                        Name = $"{participant.Settings.Name} base",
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

    /// <summary>
    /// The descriptions of the head's subjects. Their start-up times are dropped unless the group starts on the usual
    /// document, since other start-ups would not be comparable.
    /// </summary>
    public IEnumerable<SubjectInfo> Subjects =>
        Heads
            .Select(RunnerOf)
            .OfType<SubjectRunner>()
            .Select(runner => Group.StartupDocument is null ? runner.Info with { StartupMs = [] } : runner.Info);

    /// <summary>
    /// The results of the head revision alone. The result is null for a case that sampling did not reach.
    /// </summary>
    public IEnumerable<(Participant Head, Case Case, CaseResult? Result)> Results =>
        from measured in Group.Cases
        from head in Heads
        select (
            head,
            measured,
            RunnerOf(head) is { } runner ? runner.ResultOf(measured) : head.BuildResultOf(measured)
        );

    public IEnumerable<(Participant Base, Participant Head)> Pairs =>
        from before in participants
        where before.Baseline is not null
        select (before, Heads.First(head => head.Settings == before.Settings));

    /// <summary>
    /// The participants at the head revision. A subject that did not build comes last, so that the other subjects'
    /// ratios are not relative to it.
    /// </summary>
    public IEnumerable<Participant> Heads =>
        participants
            .Where(participant => participant.Baseline is null)
            .OrderBy(participant => participant.Built.Subject is null);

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
            foreach (var commit in baselines.Commits.Select(baseline => baseline.Id))
            {
                var watched = baselines.WatchedAt(commit, settings.Name).Select(metric => metric.Id.Case).ToHashSet();
                if (group.Cases.Where(measured => watched.Contains(measured.Name)).ToList() is { Count: > 0 } cases)
                {
                    var before = await baselines.RevisionOf(commit).PrepareAsync(settings, group, cancellation);
                    participants.Add(new Participant(settings, commit, before, cases));
                }
            }
        }

        return new GroupSampler(group, participants, plan, note);
    }

    /// <summary>
    /// Returns the subjects' warnings from both sides of the comparison with a baseline. A warning that only one side
    /// gives, such as about a fallback, is marked with that side, since it may explain a difference.
    /// </summary>
    public IEnumerable<string> WarningsAgainst(string baseline)
    {
        foreach (var pair in Pairs)
        {
            if (pair.Base.Baseline != baseline)
            {
                continue;
            }

            var before = RunnerOf(pair.Base)?.Info.Warnings ?? [];
            var after = RunnerOf(pair.Head)?.Info.Warnings ?? [];
            foreach (var warning in after.Union(before))
            {
                var side = (before.Contains(warning), after.Contains(warning)) switch
                {
                    (false, _) => ", at the head",
                    (_, false) => ", at the base",
                    _ => "",
                };
                yield return $"{pair.Head.Settings.Name}{side}: {warning}";
            }
        }
    }

    /// <summary>Returns the runners of the two sides, or null unless both sides built.</summary>
    public RunnerPair? RunnersOf(Participant before, Participant after) =>
        RunnerOf(before) is { } old && RunnerOf(after) is { } fresh
            ? new RunnerPair(sampler, old, fresh, before.Cases)
            : null;

    /// <summary>Makes one of the plan's launches, in which every subject and its baselines take turns.</summary>
    /// <param name="starting">Called before each case, with the zero-based number of the launch.</param>
    public async Task<List<(Participant Base, PairedLaunch Launch)>> LaunchAsync(
        Action<int, Case> starting,
        CancellationToken cancellation
    )
    {
        var requests = Group
            .Cases.Select(measured => new CaseRequest(
                measured,
                [
                    .. built
                        .Where(participant => participant.Cases.Contains(measured))
                        .Select(participant => RunnerOf(participant)!),
                ],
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

    private SubjectRunner? RunnerOf(Participant participant) =>
        built.IndexOf(participant) is >= 0 and var index ? sampler.Runners[index] : null;
}
