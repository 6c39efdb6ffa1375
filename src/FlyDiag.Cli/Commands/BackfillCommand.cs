using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting;
using FlyDiag.Reporting.Words;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Nightly;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

/// <summary>The <c>backfill</c> command, which adds past commits or releases to the stored history.</summary>
internal static class BackfillCommand
{
    private static readonly Argument<string> Range = new("RANGE")
    {
        Description = "Commits as git names them, such as v1.0..main; first parents only",
    };
    private static readonly Option<string> Steps = new("--steps")
    {
        Description = "Measure only this many commits, evenly spaced",
        HelpName = "N",
    };
    private static readonly Option<bool> RetryFailed = new("--retry-failed")
    {
        Description = "Measure again where a failure is stored",
    };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Add past commits to the history, each compared with an earlier one. Stored commits are skipped.",
            "backfill HEAD~50..HEAD --steps 10"
        );
        var command = new Command("backfill", summary) { Range }.With([
            .. WorkloadOptions,
            Releases,
            Steps,
            RetryFailed,
            ShardOption,
            Launches,
            Rounds,
            MeasureOption,
            Threshold,
            Budget,
            Gate,
        ]);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = RequestOf(parsed);
        var project = await ProjectOf(parsed, request, cancellation);
        (project, request) = await WithReleasesAsync(
            parsed,
            request,
            project,
            parsed.GetRequiredValue(Range).Split(".."),
            cancellation
        );
        var backfill = new BackfillWorkflow(
            project,
            PlanOf(parsed, request, project),
            ComparisonOptionsOf(parsed, project, ProfilerUse.ForCallersAndTimes),
            parsed.GetValue(RetryFailed)
        );
        var (runs, skipped) = await backfill.RunAsync(
            request,
            parsed.GetRequiredValue(Range),
            ParseCount(parsed, Steps),
            cancellation
        );

        var json = parsed.GetValue(CommonOptions.Json);
        if (json)
        {
            Terminal.Json(
                new
                {
                    Skipped = skipped,
                    project.Revisions.OlderBuilds,
                    Runs = runs.Select(run => RunTable.Json(run, Report.CommitPagePath(project.Store, run.Commit.Id))),
                }
            );
        }

        var measured = Wording.Count(runs.Count, parsed.GetValue(Releases) ? "release" : "commit");
        var stored = skipped > 0 ? $", and skipped {skipped} with stored results" : "";
        Terminal.ResultLine(json, $"Measured {measured}{stored}.");
        Terminal.ResultLine(json, $"History: {ProgressFormat.Path(Report.IndexPath(project.Store))}");
        return ExitCode.Of(runs);
    }
}
