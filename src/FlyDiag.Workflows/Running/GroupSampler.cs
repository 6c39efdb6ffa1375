using FlyDiag.Configuration;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Running;

/// <summary>
/// One group's subjects at one revision: those that built take turns, and the others have their failure.
/// </summary>
internal sealed class GroupSampler
{
    private readonly PairedSampler sampler;
    private readonly SamplingPlan plan;
    private readonly List<(SubjectSettings Settings, BuiltSubject Built)> subjects;
    private Action<int, Case>? starting;

    private GroupSampler(
        CaseGroup group,
        List<(SubjectSettings Settings, BuiltSubject Built)> subjects,
        SamplingPlan plan
    )
    {
        Group = group;
        this.subjects = subjects;
        this.plan = plan;
        sampler = new PairedSampler([.. subjects.Select(subject => subject.Built.Subject).OfType<Subject>()], plan)
        {
            Starting = (launch, measured) => starting?.Invoke(launch, measured),
        };
    }

    public CaseGroup Group { get; }

    public bool IsFinished => sampler.Launches >= plan.Launches;

    public IEnumerable<SubjectInfo> Subjects => sampler.Subjects;

    public IEnumerable<CaseResult> Results =>
        Group.Cases.SelectMany(measured => sampler.ResultsOf(measured).Concat(Unbuilt(measured)));

    public static async Task<GroupSampler> BuildAsync(
        CaseGroup group,
        Revision revision,
        SamplingPlan plan,
        CancellationToken cancellation
    )
    {
        List<(SubjectSettings, BuiltSubject)> subjects = [];
        foreach (var settings in group.Subjects)
        {
            subjects.Add((settings, await revision.PrepareAsync(settings, group.Workspace, cancellation)));
        }

        return new GroupSampler(group, subjects, plan);
    }

    public async Task SampleAsync(Action<int, Case> beforeCase, CancellationToken cancellation)
    {
        starting = beforeCase;
        while (!IsFinished)
        {
            await sampler.LaunchAsync(Group.Cases, cancellation);
        }
    }

    private IEnumerable<CaseResult> Unbuilt(Case measured) =>
        from subject in subjects
        where subject.Built.Failure is not null
        select measured.ResultFor(subject.Settings.Name, subject.Settings.Fingerprint(), subject.Built.Failure);
}
