using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Reporting;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Nightly;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

internal static class NightlyCommand
{
    private static readonly Option<bool> NoMicro = new("--no-micro")
    {
        Description = "Leave out the BenchmarkDotNet suite",
    };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Measure everything, confirm each new slowdown in pairs, write the report, and exit 1 on a new regression.",
            "nightly --shard 1/4"
        );
        var command = new Command("nightly", summary).With([
            .. Selecting,
            ShardOption,
            Threshold,
            Budget,
            Launches,
            Rounds,
            NoMicro,
            Markdown,
        ]);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = RequestOf(parsed, defaultPreset: "full");
        var project = await ProjectOf(parsed, request, cancellation);
        var nightly = new NightlyWorkflow(
            project,
            PlanOf(parsed, request, project),
            ComparerOf(parsed, project),
            withSuite: !parsed.GetValue(NoMicro)
        );
        var night = await nightly.RunAsync(request, Tell, cancellation);
        return ExitCode.Of(night.Regressions.Any(), night.HasFailures);

        void Tell(NightSummary summary, Run run)
        {
            var json = parsed.GetValue(CommonOptions.Json);
            RunTable.Print(run, json ? Terminal.Progress : Terminal.Out);
            Print(summary, run, Report.IndexPath(project.Store), json);
            WriteMarkdown(parsed, summary.Markdown());
        }
    }

    private static void Print(NightSummary summary, Run run, string history, bool json)
    {
        if (json)
        {
            Terminal.Json(
                new
                {
                    summary.Commit,
                    summary.Regressions,
                    summary.Rulings,
                    summary.Alerts,
                    summary.Notices,
                    Run = RunTable.Json(run, history),
                }
            );
        }

        foreach (var line in summary.Lines().Append($"History: {Figures.Path(history)}"))
        {
            Terminal.Beside(json, line);
        }
    }
}
