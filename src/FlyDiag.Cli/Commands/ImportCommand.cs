using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Reporting;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Importing;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Running;

namespace FlyDiag.Cli.Commands;

/// <summary>The <c>import</c> command, which stores results from BenchmarkDotNet's files or from a CSV table.</summary>
internal static class ImportCommand
{
    public static Command Create()
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "BenchmarkDotNet's JSON or CSV, its results folder, or any table as CSV",
            Arity = ArgumentArity.OneOrMore,
        };
        var commit = new Option<string>("--commit")
        {
            Description = "The commit that was measured, where the file names none [default: the checkout]",
            HelpName = "REV",
        };
        var command = new Command(
            "import",
            CommandLine.Describe(
                "Store results from BenchmarkDotNet or a table, and chart them.",
                "import BenchmarkDotNet.Artifacts/results"
            )
        )
        {
            files,
            commit,
            CommonOptions.Reports,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var store = new RunStore(parsed.GetValue(CommonOptions.Reports)!, Terminal.Warn);
                var imported = await ImportWorkflow.RunAsync(
                    store,
                    parsed.GetValue(files)!,
                    parsed.GetValue(commit),
                    cancellation
                );
                PrintSummary(imported);
                Terminal.Line($"Report: {Report.IndexPath(store)}");
                return ExitCode.Success;
            }
        );
        return command;
    }

    private static void PrintSummary(IReadOnlyList<ImportedRun> imported)
    {
        var added = imported.Where(entry => entry.IsNew).Select(entry => entry.Run).ToList();
        var results = added.SelectMany(run => run.Results).ToList();
        foreach (var warning in imported.Select(entry => entry.Warning).OfType<string>())
        {
            Terminal.Warn(warning);
        }

        var failures = results
            .Where(result => result.Status != CaseStatus.Ok)
            .DistinctBy(result => (result.Subject, result.Case, result.Status));
        foreach (var failed in failures)
        {
            Terminal.Warn(
                $"{failed.Subject} {failed.Case} is stored as {ResultJson.NameOf(failed.Status)}: "
                    + $"{failed.Detail ?? "the file gives no reason"}"
            );
        }

        var commits = Wording.Count(added.DistinctBy(run => run.Commit.Id).Count(), "commit");
        var known = imported.Count - added.Count;
        var skipped = known > 0 ? $", and skipped {Wording.Count(known, "run")} that had been imported before" : "";
        Terminal.Line($"Stored {Wording.Count(results.Count, "result")} for {commits}{skipped}.");
    }
}
