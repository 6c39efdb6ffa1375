using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Reporting;
using FlyDiag.Results.Model;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

internal static class CompareCommand
{
    private static readonly Argument<string> Base = new("BASE") { Description = "The revision before" };
    private static readonly Argument<string> Head = new("HEAD")
    {
        Description = "The revision after [default: the working tree]",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Build two revisions, measure them in pairs and give a verdict.",
            "compare main --subject file-scoped --threshold 10%"
        );
        var command = new Command("compare", summary) { Base, Head }.With([
            .. Selecting,
            Threshold,
            Budget,
            Markdown,
            Project,
            ProjectFile,
        ]);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = RequestOf(parsed);
        var site = await SiteOf(parsed, request, cancellation);
        var comparer = ComparerOf(parsed, site);
        var before = await site.Repository.CommitAsync(parsed.GetRequiredValue(Base), cancellation);
        var after = parsed.GetValue(Head) is { } head
            ? await site.Repository.CommitAsync(head, cancellation)
            : await site.CurrentCommitAsync(cancellation);
        var workload = await request.ResolveAsync(cancellation);
        site.RequireRevisedSubject(workload);
        site.Store.EnsureWritable();

        var comparison = await comparer.CompareAsync(before, after, workload, cancellation);
        var json = parsed.GetValue(CommonOptions.Json);
        if (json)
        {
            Terminal.Json(comparison);
        }
        else
        {
            ComparisonTable.Print(comparison, Terminal.Out);
        }

        ComparisonTable.PrintFailures(comparison);
        Terminal.Beside(json, $"Chart and Markdown: {Figures.Path(comparer.Publish(comparison))}");
        WriteMarkdown(parsed, ComparisonReport.Markdown(comparison));
        return comparison.Results.Any(result => result.Verdict == Verdict.Slower) ? ExitCode.Regression
            : comparison.Results.Any(result => result.Verdict == Verdict.Failed) ? ExitCode.MeasurementFailed
            : ExitCode.Fine;
    }
}
