using FlyDiag.Configuration;
using FlyDiag.Measuring;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Selection;

/// <summary>Subjects that are compared with each other, on cases that share a workspace.</summary>
/// <param name="Workspace">The user's workspace, or null for the corpus.</param>
internal sealed record CaseGroup(IReadOnlyList<SubjectSettings> Subjects, IReadOnlyList<Case> Cases, string? Workspace)
{
    /// <summary>
    /// The document on which start-up is timed. It is the workspace's smallest, whether or not its case was chosen. It
    /// is null for a group whose scenarios have special needs.
    /// </summary>
    public Document? StartupDocument { get; init; }
}

/// <summary>The subjects and cases that a command is to measure.</summary>
internal sealed record Workload(IReadOnlyList<CaseGroup> Groups, Shard? Shard = null)
{
    public IEnumerable<(SubjectSettings Subject, Case Case)> Entries =>
        from set in Groups
        from measured in set.Cases
        from subject in set.Subjects
        select (subject, measured);

    public IEnumerable<(CaseId Id, string Fingerprint)> Cases =>
        Entries.Select(entry =>
            (new CaseId(entry.Subject.Name, entry.Case.Name), entry.Case.FingerprintFor(entry.Subject.Fingerprint()))
        );

    /// <summary>Every metric that each case has.</summary>
    public IEnumerable<CaseMetric> Metrics =>
        from entry in Entries
        from metric in MetricCatalog.All
        where entry.Case.Has(metric)
        select new CaseMetric(new CaseId(entry.Subject.Name, entry.Case.Name), metric.Name);

    public Workload Only(IEnumerable<CaseId> cases)
    {
        var wanted = cases.ToHashSet();
        return BySubject((subject, measured) => wanted.Contains(new CaseId(subject.Name, measured.Name)));
    }

    /// <summary>Returns a workload in which each subject has groups of its own, with only its wanted cases.</summary>
    public Workload BySubject(Func<SubjectSettings, Case, bool> isWanted) =>
        new(
            [
                .. from set in Groups
                from subject in set.Subjects
                let cases = set.Cases.Where(measured => isWanted(subject, measured)).ToList()
                where cases.Count > 0
                select set with
                {
                    Subjects = [subject],
                    Cases = cases,
                },
            ],
            Shard
        );

    /// <summary>
    /// Returns a workload with the cases that are wanted for any subject. Each case keeps all of its subjects, so that
    /// the pairs stay complete.
    /// </summary>
    public Workload ByCase(Func<SubjectSettings, Case, bool> isWanted)
    {
        List<CaseGroup> narrowed = [];
        foreach (var group in Groups)
        {
            var cases = group
                .Cases.Where(measured => group.Subjects.Any(subject => isWanted(subject, measured)))
                .ToList();
            if (cases.Count > 0)
            {
                narrowed.Add(group with { Cases = cases });
            }
        }

        return new Workload(narrowed, Shard);
    }
}
