using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows;

namespace FlyDiag.Cli.Output;

/// <summary>The lines under a run's table.</summary>
internal static class RunRemarks
{
    private const int SlowestAnalyzers = 5;

    public static IEnumerable<string> Of(Run run) =>
        [
            .. run.Results.Any(result => result.Unsettled)
                ? ["* Times were still falling; raise the subject's 'warmup', or use a quieter machine."]
                : Array.Empty<string>(),
            .. OncePerSubject(run, result => result.Flags.Select(flag => ($"[{flag.Kind}] ", flag.Detail))),
            .. OncePerSubject(run, result => (result.Attribution?.Notes ?? []).Select(note => ("", note))),
            .. run.Subjects.SelectMany(
                subject => subject.Warnings,
                (subject, warning) => $"{subject.Name}: warning: {warning}"
            ),
            .. run
                .Results.GroupBy(result => result.Subject)
                .SelectMany(results => Passes(results).Concat(Analyzers(results))),
            .. run.Subjects.Where(subject => subject.StartupMs.Count > 0).Select(Costs),
        ];

    private static IEnumerable<string> OncePerSubject(
        Run run,
        Func<CaseResult, IEnumerable<(string Label, string Text)>> remarksOf
    ) =>
        from result in run.Results
        from remark in remarksOf(result)
        group result.Case by (result.Subject, remark.Label, remark.Text) into cases
        let others = cases.Count() > 1 ? $" and {cases.Count() - 1} more" : ""
        select $"{cases.Key.Label}{cases.Key.Subject} on {cases.First()}{others}: {cases.Key.Text}";

    private static IEnumerable<string> Passes(IGrouping<string, CaseResult> results)
    {
        var (members, files) = (Sum("member_passes"), Sum("file_passes"));
        return members + files == 0
            ? []
            : [$"{results.Key}: one member in {members:0} samples, the whole file in {files:0}"];

        double Sum(string counter) =>
            results.Sum(result => result.Attribution?.Counters.GetValueOrDefault(counter) ?? 0);
    }

    /// <summary>On the case in which they take longest together.</summary>
    private static IEnumerable<string> Analyzers(IGrouping<string, CaseResult> results) =>
        results.MaxBy(result => result.Attribution?.AnalyzersMs.Values.Sum() ?? 0)
            is { Attribution.AnalyzersMs: { Count: > 0 } times } slowest
            ?
            [
                $"{results.Key}: the slowest analyzers on {slowest.Case}",
                .. times
                    .OrderByDescending(time => time.Value)
                    .Take(SlowestAnalyzers)
                    .Select(time => $"  {Numbers.Rounded(time.Value), 8} ms  {time.Key}"),
            ]
            : [];

    private static string Costs(SubjectInfo subject) =>
        $"{subject.Name}: start-up {Numbers.Rounded(Medians.Of(subject.StartupMs) / 1000)} s, "
        + $"peak memory {Figures.Megabytes(subject.PeakMemoryBytes)}";
}
