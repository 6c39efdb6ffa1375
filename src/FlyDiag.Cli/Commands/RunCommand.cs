using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Reporting;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Running;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

/// <summary>
/// The <c>run</c> command, which measures the working tree and stores the results. It is the default command.
/// </summary>
internal static class RunCommand
{
    public static Command Create()
    {
        var command = new Command(
            "run",
            CommandLine.Describe(
                "Measure the checkout as it is, store the samples and draw the charts.",
                "run --filter 'csharp/plain/*/edit'"
            )
        ).With([.. WorkloadOptions, MeasureOption, ShardOption, Project, ProjectFile, Analyzer, Launches, Rounds]);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = RequestOf(parsed);
        var project = await ProjectOf(parsed, request, cancellation);
        var plan = PlanOf(parsed, request, project);
        var workload = await request.ResolveAsync(Terminal.Warn, cancellation);
        var run = await RunWorkflow.RunAsync(project, workload, plan, MeasureOf(parsed), cancellation);
        var commit = run.Commit;
        var page = run.Results.Count > 0 ? Report.CommitPagePath(project.Store, commit.Id) : null;
        var json = parsed.GetValue(CommonOptions.Json);
        if (json)
        {
            Terminal.Json(RunTable.Json(run, page));
        }
        else if (page is not null)
        {
            RunTable.Print(run, Terminal.Out);
        }

        foreach (var note in run.Notes ?? [])
        {
            Terminal.ResultLine(json, note);
        }

        RunTable.PrintFailures(run);
        if (page is null)
        {
            Terminal.Note(
                run.Partial
                    ? "No case was finished; nothing is stored."
                    : $"Shard {request.Shard} has no cases; nothing is stored."
            );
        }
        else
        {
            Terminal.ResultLine(json, $"Report of {ProgressFormat.Commit(commit)}: {ProgressFormat.Path(page)}");
        }

        if (plan.TraceDirectory is { } traces)
        {
            Terminal.Note($"Traces: {ProgressFormat.Path(traces)}");
        }

        return ExitCode.Of([run]);
    }
}
