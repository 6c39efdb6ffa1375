using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Nightly;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

/// <summary>
/// The <c>nightly</c> command, which compares the checked-out commit with its baselines and fails on a new regression.
/// </summary>
internal static class NightlyCommand
{
    private static readonly Option<bool> NoMicro = new("--no-micro")
    {
        Description = "Leave out the BenchmarkDotNet suite",
    };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Measure the checkout in pairs with a baseline, bisect a regression, and exit 1 on a new one.",
            "nightly --shard 1/4"
        );
        var command = new Command("nightly", summary).With([
            .. WorkloadOptions,
            ShardOption,
            MeasureOption,
            Threshold,
            Budget,
            Gate,
            Launches,
            Rounds,
            NoMicro,
            NoProfile,
            Markdown,
        ]);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = RequestOf(parsed, defaultPreset: "full");
        var project = (await ProjectOf(parsed, request, cancellation)).WithFreshBuilds();
        var nightly = new NightlyWorkflow(
            project,
            PlanOf(parsed, request, project),
            ComparisonOptionsOf(parsed, project, ProfilerUse.ForCallers),
            withSuite: !parsed.GetValue(NoMicro)
        );
        var night = await nightly.RunAsync(request, ShowSummary, cancellation);
        return ExitCode.Of(night.HasRegression, night.Alerts.Count > 0);

        void ShowSummary(NightSummary summary)
        {
            var json = parsed.GetValue(CommonOptions.Json);
            Print(summary, Report.IndexPath(project.Store), json);
            Terminal.ResultLine(json, "");
            RunTable.Print(summary.Run, json ? Terminal.Progress : Terminal.Out);
            WriteMarkdown(parsed, summary.Markdown());
        }
    }

    /// <summary>
    /// Prints a night's summary. With <c>--json</c>, the JSON goes to stdout and the text goes to stderr.
    /// </summary>
    /// <param name="history">The path of the history page.</param>
    internal static void Print(NightSummary summary, string history, bool json)
    {
        if (json)
        {
            Terminal.Json(
                new
                {
                    Commit = summary.Run.Commit.Id,
                    summary.Changes,
                    Earlier = summary.Night.Earlier.Select(mark => new
                    {
                        mark.Verdict.Subject,
                        mark.Verdict.Case,
                        mark.Verdict.Metric,
                        mark.Change.Before,
                        mark.Change.After,
                        mark.Change.Culprit,
                        mark.State,
                        mark.Remaining,
                    }),
                    Regressions = summary.Regressions(),
                    Rulings = summary.Rulings(),
                    summary.Alerts,
                    summary.Notices,
                    Run = RunTable.Json(summary.Run, history),
                }
            );
        }

        foreach (var line in summary.Lines().Append($"History: {ProgressFormat.Path(history)}"))
        {
            Terminal.ResultLine(json, line);
        }
    }
}
