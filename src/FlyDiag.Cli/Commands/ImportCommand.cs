using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Reporting;
using FlyDiag.Results;
using FlyDiag.Results.Importing;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Git;

namespace FlyDiag.Cli.Commands;

internal static class ImportCommand
{
    public static Command Create()
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "BenchmarkDotNet JSON, a folder of it, or CSV",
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
                var paths = parsed.GetValue(files)!;
                var measured = parsed.GetValue(commit) is { } revision
                    ? await (await GitRepository.RequireAsync(cancellation)).CommitAsync(revision, cancellation)
                    : await GitRepository.CurrentCommitAsync(
                        [store.Root, .. paths.Where(path => path.Length > 0).Select(path => Path.GetFullPath(path))],
                        cancellation
                    );
                var repository = await GitRepository.FindAsync(cancellation);
                var defaults = new ImportDefaults(measured, ThisMachine.Describe())
                {
                    FindCommit = async name =>
                        repository is not null && await repository.TryResolveAsync(name, cancellation) is { } id
                            ? await repository.CommitAsync(id, cancellation)
                            : null,
                };

                var imported = await Importer.ImportAsync(store, paths, defaults, cancellation);
                Summarise(imported);
                Redraw(store, [.. imported.Select(entry => entry.Run.Commit.Id).Distinct()], cancellation);
                return ExitCode.Fine;
            }
        );
        return command;
    }

    private static void Redraw(RunStore store, List<string> commits, CancellationToken cancellation)
    {
        if (commits.Count <= Report.ChartedCommits)
        {
            Report.Update(store, commits);
        }
        else
        {
            Report.Refresh(store, all: false, cancellation: cancellation);
        }

        Terminal.Line($"report: {Report.IndexPath(store)}");
    }

    private static void Summarise(IReadOnlyList<ImportedRun> imported)
    {
        var added = imported.Where(entry => entry.IsNew).Select(entry => entry.Run).ToList();
        var results = added.SelectMany(run => run.Results).ToList();
        foreach (
            var failed in results
                .Where(result => result.Status != CaseStatus.Ok)
                .DistinctBy(result => (result.Subject, result.Case, result.Status))
        )
        {
            Terminal.Warn(
                $"{failed.Subject} {failed.Case} is stored as {ResultJson.NameOf(failed.Status)}: "
                    + $"{failed.Detail ?? "the file gives no reason"}"
            );
        }

        Terminal.Line(
            $"results stored: {results.Count}; commits: {added.DistinctBy(run => run.Commit.Id).Count()}; "
                + $"runs stored before, and skipped: {imported.Count - added.Count}"
        );
    }
}
