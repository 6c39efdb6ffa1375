using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Blame;
using FlyDiag.Workflows.Inspecting;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

/// <summary>The <c>bisect</c> command, which searches between two revisions for the culprit of a change.</summary>
internal static class BisectCommand
{
    private static readonly Argument<string> Good = new("GOOD") { Description = "A commit that is fast" };
    private static readonly Argument<string> Bad = new("BAD") { Description = "A later commit that is slow" };

    private static readonly Option<bool> Faster = new("--faster")
    {
        Description = "Find where it became faster instead; GOOD is still the older commit",
        Arity = ArgumentArity.Zero,
    };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Find the commit that slowed or broke a case.",
            "bisect v1.0 main --subject file-scoped --filter csharp/plain/1000/edit"
        );
        var command = new Command("bisect", summary) { Good, Bad }.With([
            .. WorkloadOptions,
            Releases,
            MeasureOption,
            Threshold,
            Budget,
            Gate,
            Faster,
            NoProfile,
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
            [parsed.GetValue(Good), parsed.GetValue(Bad)],
            cancellation
        );
        var options = ComparisonOptionsOf(parsed, project, ProfilerUse.ForCallers) with
        {
            Sought = parsed.GetValue(Faster) ? Verdict.Faster : Verdict.Slower,
        };
        var (good, bad) = await BisectWorkflow.ResolveEndsAsync(
            project,
            parsed.GetRequiredValue(Good),
            parsed.GetRequiredValue(Bad),
            cancellation
        );
        var bisect = new BisectWorkflow(
            project,
            await request.ResolveAsync(Terminal.Warn, cancellation),
            options,
            cancellation
        );
        var result = await bisect.RunAsync(good, bad);

        // The result is printed before the profiler runs, because profiling is slow and the user may interrupt it.
        var json = parsed.GetValue(CommonOptions.Json);
        BisectPrinter.Print(result, json);
        ProfileComparison? growth = null;
        try
        {
            growth = await bisect.TryExplainAsync(result);
        }
        finally
        {
            if (json)
            {
                Terminal.Json(BisectPrinter.Json(result, growth, project.Revisions.OlderBuilds));
            }
            else if (growth is not null)
            {
                GrowthPrinter.Print(growth, FunctionChange.MostListed);
            }
        }

        return ExitCode.Of(regressed: result.IsChange, failed: result.IsUndecided);
    }
}
