using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows;

namespace FlyDiag.Cli.Output;

/// <summary>
/// Builds the lines that are printed under a run's table: flags, notes, warnings and each subject's costs.
/// </summary>
internal static class RunRemarks
{
    private const int MaxAnalyzersListed = 5;

    public static List<string> Of(Run run)
    {
        List<string> lines = [];
        if (run.Results.Any(result => result.Unsettled))
        {
            lines.Add("* Times were still falling; raise the subject's 'warmup', or use a quieter machine.");
        }

        lines.AddRange(OncePerSubject(run, result => result.Flags.Select(flag => ($"[{flag.Kind}] ", flag.Detail))));
        lines.AddRange(OncePerSubject(run, result => (result.Attribution?.Notes ?? []).Select(note => ("", note))));
        foreach (var subject in run.Subjects)
        {
            lines.AddRange(subject.Warnings.Select(warning => $"{subject.Name}: warning: {warning}"));
        }

        foreach (var results in run.Results.GroupBy(result => result.Subject))
        {
            lines.AddRange(DescribePasses(results));
            lines.AddRange(DescribeAnalyzers(results));
        }

        lines.AddRange(run.Subjects.Where(subject => subject.StartupMs.Count > 0).Select(DescribeCosts));
        return lines;
    }

    /// <summary>
    /// Returns one line for each distinct remark of a subject. The line names the first case that has the remark, and
    /// counts the others.
    /// </summary>
    private static IEnumerable<string> OncePerSubject(
        Run run,
        Func<CaseResult, IEnumerable<(string Label, string Text)>> remarksOf
    ) =>
        from result in run.Results
        from remark in remarksOf(result)
        group result.Case by (result.Subject, remark.Label, remark.Text) into cases
        let others = cases.Count() > 1 ? $" and {cases.Count() - 1} more" : ""
        select $"{cases.Key.Label}{cases.Key.Subject} on {cases.First()}{others}: {cases.Key.Text}";

    /// <summary>
    /// Returns a line that says how many of a subject's passes analysed one member and how many the whole file, if the
    /// subject counts them.
    /// </summary>
    private static IEnumerable<string> DescribePasses(IGrouping<string, CaseResult> results)
    {
        var (members, files) = (Sum("member_passes"), Sum("file_passes"));
        return members + files == 0
            ? []
            : [$"{results.Key}: analysed one member in {members:0} samples, and the whole file in {files:0}"];

        double Sum(string counter) =>
            results.Sum(result => result.Attribution?.Counters.GetValueOrDefault(counter) ?? 0);
    }

    /// <summary>
    /// Lists a subject's slowest analyzers, on the case in which all its analyzers together took longest.
    /// </summary>
    private static IEnumerable<string> DescribeAnalyzers(IGrouping<string, CaseResult> results)
    {
        var slowest = results.MaxBy(result => result.Attribution?.AnalyzersMs.Values.Sum() ?? 0);
        if (slowest is not { Attribution.AnalyzersMs: { Count: > 0 } times })
        {
            return [];
        }

        return
        [
            $"{results.Key}: the slowest analyzers on {slowest.Case}",
            .. times
                .OrderByDescending(time => time.Value)
                .Take(MaxAnalyzersListed)
                .Select(time => $"  {Numbers.Rounded(time.Value), 8} ms  {time.Key}"),
        ];
    }

    private static string DescribeCosts(SubjectInfo subject) =>
        $"{subject.Name}: start-up {Numbers.Rounded(Medians.Of(subject.StartupMs) / 1000)} s, "
        + $"peak memory {ProgressFormat.Megabytes(subject.PeakMemoryBytes)}";
}
