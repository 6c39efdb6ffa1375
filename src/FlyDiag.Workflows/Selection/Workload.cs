using FlyDiag.Configuration;
using FlyDiag.Measuring;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Selection;

/// <summary>Subjects that are measured against each other, on cases that share a workspace.</summary>
/// <param name="Workspace">Null for the corpus.</param>
internal sealed record CaseGroup(IReadOnlyList<SubjectSettings> Subjects, IReadOnlyList<Case> Cases, string? Workspace)
{
    /// <summary>The smallest document that the workspace has, chosen or not.</summary>
    public Document? StartupDocument { get; init; }
}

/// <summary>What a command is to measure.</summary>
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

    /// <summary>A group for each subject alone, with those of its cases that are wanted.</summary>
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

    /// <summary>The cases that any subject wants, with all of their subjects, so that the pairs stay whole.</summary>
    public Workload ByCase(Func<SubjectSettings, Case, bool> isWanted) =>
        new(
            [
                .. Groups
                    .Select(set =>
                        set with
                        {
                            Cases =
                            [
                                .. set.Cases.Where(measured =>
                                    set.Subjects.Any(subject => isWanted(subject, measured))
                                ),
                            ],
                        }
                    )
                    .Where(set => set.Cases.Count > 0),
            ],
            Shard
        );
}
