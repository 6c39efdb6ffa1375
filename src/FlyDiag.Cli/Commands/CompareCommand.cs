using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Input;
using FlyDiag.Reporting;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Comparing;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

internal static class CompareCommand
{
    private static readonly Argument<string> Base = new("BASE") { Description = "The revision before" };
    private static readonly Argument<string> Head = new("HEAD")
    {
        Description = "The revision after [default: the working tree, or the newest release]",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<string[]> Gate = new("--gate")
    {
        Description = "More of these fails the comparison too: startup, memory, cpu",
        HelpName = "LIST",
    };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Build two revisions, measure them in pairs and give a verdict.",
            "compare main --subject file-scoped --threshold 10%"
        );
        var command = new Command("compare", summary) { Base, Head }.With([
            .. Selecting,
            Releases,
            Threshold,
            Budget,
            Gate,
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
        var comparer = new RevisionComparer(project, ComparingOf(parsed, project) with { Gates = GatesOf(parsed) });
        var comparison = await CompareWorkflow.RunAsync(
            project,
            comparer,
            request,
            parsed.GetRequiredValue(Base),
            parsed.GetValue(Head),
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
        Terminal.Beside(json, $"Chart and Markdown: {Figures.Path(comparer.PublishAndList(comparison))}");
        WriteMarkdown(parsed, ComparisonReport.Markdown(comparison));
        var isGateBlind = comparison.Resources.Any(result => result is { Gated: true, Verdict: Verdict.Failed });
        return ExitCode.Of(comparison.HasRegression, comparison.HasFailure || isGateBlind);
    }

    private static List<Resource> GatesOf(ParseResult parsed)
    {
        var known = Enum.GetValues<Resource>().ToDictionary(resource => ResultJson.NameOf(resource));
        return
        [
            .. from list in parsed.GetValue(Gate) ?? []
            from name in list.Split(',', StringSplitOptions.TrimEntries)
            select known.TryGetValue(name, out var resource)
                ? resource
                : throw new InputException($"--gate takes {string.Join(", ", known.Keys)}, not '{name}'"),
        ];
    }
}
