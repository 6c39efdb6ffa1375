using FlyDiag.Configuration;
using FlyDiag.Counting.Launching;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Requests;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Inspecting;

/// <param name="Failure">Why the subject cannot be measured in the scenario, or null if it can.</param>
internal sealed record ScenarioCheck(Scenario Scenario, SubjectFailure? Failure);

/// <summary>What <c>doctor</c> found out about one subject.</summary>
/// <param name="Found">
/// What the inspection found, or null if the subject was not inspected because it failed or did not build.
/// </param>
internal sealed record SubjectCheck(
    string Name,
    Case Tried,
    Inspection? Found,
    SubjectFailure? Failure,
    IReadOnlyList<ScenarioCheck> Scenarios,
    CounterChoice? Counting
);

/// <summary>Tries subjects on their smallest cases, outside any measurement.</summary>
internal static class DoctorWorkflow
{
    /// <param name="found">Called for each subject as soon as it has been checked.</param>
    public static async Task<IReadOnlyList<SubjectCheck>> RunAsync(
        UserProject project,
        WorkloadRequest request,
        string? traceDirectory,
        Action<SubjectCheck> found,
        CancellationToken cancellation
    )
    {
        using var revision = project.Checkout.Open();
        List<SubjectCheck> checks = [];
        foreach (var groups in await SmallestCasesAsync(project, request, cancellation))
        {
            // The inspection below gathers the warnings again, and they are printed with the subject.
            var scenarios = await TryAsync(revision, groups, warn: _ => { }, cancellation);

            // A subject is normally described by the edit scenario. If that fails, as with a server that checks only on
            // saving, the first scenario that works is used.
            var working = scenarios.Where(check => check.Failure is null).Select(check => check.Scenario).ToList();
            var shown = working.Count == 0 || working.Contains(Scenario.Edit) ? Scenario.Edit : working[0];
            var group = groups.First(candidate => candidate.Cases.Any(measured => measured.Scenario == shown));
            var tried = group.Cases.First(measured => measured.Scenario == shown);
            var failure = scenarios.First(check => check.Scenario == shown).Failure;

            // If the user asked for a trace, a failed case is run once more, so that its messages are recorded.
            var subject =
                failure is null || traceDirectory is not null
                    ? (await revision.PrepareAsync(group.Subjects[0], group, cancellation)).Subject
                    : null;
            var inspection = subject is null
                ? null
                : await Inspector.InspectAsync(
                    WithAllRequestCapabilities(subject),
                    tried,
                    traceDirectory,
                    (_, sample) => sample(),
                    cancellation
                );
            var counting = subject is null
                ? null
                : await WorkCounter.ForAsync(subject, allowSlow: true, project.Progress.Note, cancellation);
            checks.Add(
                new SubjectCheck(groups.Key, tried, inspection, failure ?? inspection?.Failure, scenarios, counting)
            );
            found(checks[^1]);
        }

        return checks;
    }

    /// <summary>Tries each subject in each scenario, and returns the outcomes.</summary>
    public static async Task<List<(string Subject, List<ScenarioCheck> Checks)>> ScenariosAsync(
        UserProject project,
        WorkloadRequest request,
        CancellationToken cancellation
    )
    {
        using var revision = project.Checkout.Open();
        List<(string, List<ScenarioCheck>)> subjects = [];
        List<string> warnings = [];
        foreach (var groups in await SmallestCasesAsync(project, request, cancellation))
        {
            project.Progress.Note($"Trying the scenarios on {groups.Key}");
            subjects.Add((groups.Key, await TryAsync(revision, groups, warnings.Add, cancellation)));
        }

        foreach (var warning in warnings.Distinct())
        {
            project.Progress.Warn(warning);
        }

        return subjects;
    }

    /// <summary>
    /// Builds the first subject and takes one sample of its first case. Returns the failure, or null if that works.
    /// </summary>
    public static async Task<SubjectFailure?> TryFirstCaseAsync(UserProject project, CancellationToken cancellation)
    {
        using var revision = project.Checkout.Open();
        var workload = await new WorkloadRequest(project.Config).ResolveAsync(project.Progress.Warn, cancellation);
        var first = workload.Only([workload.Cases.First().Id]);
        return (await TryAsync(revision, first.Groups, project.Progress.Warn, cancellation))[0].Failure;
    }

    /// <summary>
    /// Makes the harness announce its support for every request, since some servers offer a request only to a client
    /// that supports it.
    /// </summary>
    private static Subject WithAllRequestCapabilities(Subject subject) =>
        subject with
        {
            RequestCapabilities = [.. RequestCatalog.Of(RequestCatalog.Names).Select(request => request.Capability)],
        };

    /// <summary>
    /// Returns each subject's smallest case in each scenario, grouped by subject. A case whose file meets the
    /// scenario's needs is preferred.
    /// </summary>
    private static async Task<IEnumerable<IGrouping<string, CaseGroup>>> SmallestCasesAsync(
        UserProject project,
        WorkloadRequest request,
        CancellationToken cancellation
    )
    {
        var workload = await (request with { Scenarios = ScenarioNames.Short }).ResolveAsync(
            project.Progress.Warn,
            cancellation
        );
        var smallest = workload
            .Entries.GroupBy(entry => (entry.Subject.Name, entry.Case.Scenario))
            .Select(entries =>
                entries.MinBy(entry => (!entry.Case.Needs.AreMetBy(entry.Case.Document), entry.Case.Document.LineCount))
            )
            .Select(entry => new CaseId(entry.Subject.Name, entry.Case.Name));
        return workload.Only(smallest).Groups.GroupBy(group => group.Subjects[0].Name);
    }

    private static async Task<List<ScenarioCheck>> TryAsync(
        Revision revision,
        IEnumerable<CaseGroup> groups,
        Action<string> warn,
        CancellationToken cancellation
    )
    {
        List<ScenarioCheck> checks = [];
        foreach (var group in groups)
        {
            var cases = group.Cases.OrderBy(measured => measured.Scenario != Scenario.Edit).ToList();
            var (subject, unbuilt) = await revision.PrepareAsync(group.Subjects[0], group, cancellation);
            var failures = subject is null
                ? cases.ConvertAll(_ => unbuilt)
                : await Inspector.TryAsync(subject, cases, warn, cancellation);
            checks.AddRange(cases.Zip(failures, (measured, failure) => new ScenarioCheck(measured.Scenario, failure)));
        }

        return [.. checks.OrderBy(check => check.Scenario)];
    }
}
