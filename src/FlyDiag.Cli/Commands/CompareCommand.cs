using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Comparisons;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Comparing;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

/// <summary>The <c>compare</c> command, which measures two revisions in pairs and prints the verdicts.</summary>
internal static class CompareCommand
{
    private static readonly Argument<string> Base = new("BASE") { Description = "The revision before" };
    private static readonly Argument<string> Head = new("HEAD")
    {
        Description = "The revision after [default: the working tree, or the newest release]",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<bool> Strict = new("--strict")
    {
        Description = "Exit 3 if a gated metric is still unclear, or was not measured",
        Arity = ArgumentArity.Zero,
    };

    private static readonly Option<bool> Continue = new("--continue")
    {
        Description = "Add to the samples of the last comparison of the same files",
        Arity = ArgumentArity.Zero,
    };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Build two revisions, measure them in pairs and give a verdict.",
            "compare main --subject file-scoped --threshold 10%"
        );
        var command = new Command("compare", summary) { Base, Head }.With([
            .. WorkloadOptions,
            Releases,
            MeasureOption,
            Threshold,
            Budget,
            Gate,
            Strict,
            Continue,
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
        var project = await ProjectOf(parsed, request, cancellation);
        (project, request) = await WithReleasesAsync(
            parsed,
            request,
            project,
            [parsed.GetValue(Base), parsed.GetValue(Head)],
            cancellation
        );
        var comparison = await CompareWorkflow.RunAsync(
            project,
            ComparisonOptionsOf(parsed, project, ProfilerUse.ForCallersAndTimes),
            request,
            parsed.GetRequiredValue(Base),
            parsed.GetValue(Head),
            new ContinueRequest(parsed.GetValue(Continue), parsed.GetValue(Markdown)),
            cancellation
        );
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
        if (Publishing.TryPublish(project, comparison, listed: true) is { } folder)
        {
            Terminal.ResultLine(json, $"Chart and Markdown: {ProgressFormat.Path(folder)}");
        }

        WriteMarkdown(parsed, ComparisonMarkdown.Of(comparison));
        var failsStrictCheck = parsed.GetValue(Strict) && (comparison.Undecided.Any() || comparison.HasUncheckedGate);
        return comparison.Partial
            ? ExitCode.Interrupted
            : ExitCode.Of(comparison.HasRegression, comparison.HasFailure || failsStrictCheck);
    }
}
