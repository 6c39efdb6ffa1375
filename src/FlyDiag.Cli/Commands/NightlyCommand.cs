using System.CommandLine;
using FlyDiag.Cli.Configuration;
using FlyDiag.Cli.Nightly;
using FlyDiag.Cli.Output;
using FlyDiag.Cli.Running;
using FlyDiag.Cli.Selection;
using FlyDiag.Reporting;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;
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
        var site = await SiteOf(parsed, request, cancellation);
        var (plan, comparer) = (PlanOf(parsed, request, site), ComparerOf(parsed, site));
        var accepted = await AcceptedAsync(request.Config, site, cancellation);
        var workload = await request.ResolveAsync(cancellation);
        var run = await RunMeasurement.MeasureCheckoutAsync(site, workload, request.Shard, plan, cancellation);
        var json = parsed.GetValue(CommonOptions.Json);
        RunTable.Print(run, json ? Terminal.Progress : Terminal.Out);
        RunTable.PrintFailures(run);

        var log = new RulingLog(site.Store);
        NightSummary summary;
        try
        {
            cancellation.ThrowIfCancellationRequested();
            var (imported, suiteFailure) =
                !parsed.GetValue(NoMicro) && SuiteOf(request, site) is { } suite
                    ? await BenchmarkSuite.RunAsync(suite, ["--filter", "*"], site, cancellation)
                    : ([], null);
            var history = History.From(site.Store.LoadSummaries());
            var inquiry = new Inquiry(site, comparer, workload, history, run.Commit, log.Load());
            await inquiry.HoldAsync(accepted, cancellation);
            summary = new NightSummary(
                run.Commit.Id,
                inquiry.Rulings,
                [
                    .. NightWatch.Failures([run, .. imported], history),
                    .. suiteFailure is null
                        ? []
                        : (string[])[$"the BenchmarkDotNet suite failed: {suiteFailure.Detail}"],
                ],
                [
                    .. IsWhole(request)
                        ? NightWatch.Vanished(
                            run,
                            history,
                            await (request with { Shard = null }).ResolveAsync(cancellation)
                        )
                        : [],
                    .. NightWatch.UnpairedSlowdowns(run, history),
                    .. inquiry.Charts.Select(folder => $"a comparison is charted in {Figures.Path(folder)}"),
                ]
            );
        }
        finally
        {
            Report.Refresh(site.Store, all: false, cancellation: CancellationToken.None);
        }

        Print(summary, run, Report.IndexPath(site.Store), json);
        WriteMarkdown(parsed, summary.Markdown());

        // Last, so that a night which dies before it has told of a regression tells of it the next time.
        log.Add(summary.Rulings);
        return summary.ExitCode;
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

    /// <summary>
    /// What belongs to the night as a whole is done once: by the first shard, and not when the user picked cases.
    /// </summary>
    private static bool IsWhole(WorkloadRequest request) =>
        request is { Shard: null or { Index: 1 }, Filters.Count: 0, Subjects.Count: 0 };

    private static string? SuiteOf(WorkloadRequest request, Site site) =>
        IsWhole(request) ? BenchmarkSuite.Find(request.Config, site) : null;

    private static async Task<List<string>> AcceptedAsync(Config config, Site site, CancellationToken cancellation)
    {
        var repository = site.Repository;
        List<string> commits = [];
        foreach (var name in config.Accepted)
        {
            if (await repository.TryResolveAsync(name, cancellation) is { } commit)
            {
                commits.Add(commit);
            }
            else
            {
                Terminal.Warn($"{config.Path} accepts '{name}', which is not a commit of this clone");
            }
        }

        return commits;
    }
}
