using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Comparing;
using FlyDiag.Workflows.Inspecting;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

internal static class BisectCommand
{
    private static readonly Argument<string> Good = new("GOOD") { Description = "A commit that is fast" };
    private static readonly Argument<string> Bad = new("BAD") { Description = "A later commit that is slow" };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Find the commit that slowed or broke a case.",
            "bisect v1.0 main --subject file-scoped --filter csharp/plain/1000/edit"
        );
        var command = new Command("bisect", summary) { Good, Bad }.With([
            .. Selecting,
            Releases,
            Threshold,
            Budget,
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
        var bisect = new BisectWorkflow(
            project,
            new RevisionComparer(project, ComparingOf(parsed, project)),
            withProfile: !parsed.GetValue(NoProfile)
        );
        var result = await bisect.RunAsync(
            request,
            parsed.GetRequiredValue(Good),
            parsed.GetRequiredValue(Bad),
            cancellation
        );
        if (parsed.GetValue(CommonOptions.Json))
        {
            var suspects = result.Suspects.Select(commit => commit.Version ?? commit.Id);
            Terminal.Json(
                new
                {
                    Commit = result.Commit is null ? null : suspects.First(),
                    result.Reason,
                    Suspects = suspects,
                    result.Overall,
                    result.Confirmation,
                    result.Growth?.Grew,
                    FlameGraph = result.Growth?.Page,
                }
            );
        }
        else
        {
            Print(result);
        }

        return ExitCode.Of(regressed: result.Overall is not null, failed: result.EndFailed);
    }

    private static void Print(BisectResult result)
    {
        var (noun, parent) = result.Suspects is [{ Version: not null }, ..]
            ? ("release", "the previous release")
            : ("commit", "its parent");
        Terminal.Line(
            result.Commit is null ? $"No single {noun} is to blame: {result.Reason}." : $"This {noun} is to blame:"
        );
        foreach (var commit in result.Suspects)
        {
            Terminal.Line(
                commit.Version is null ? $"  {commit.Id} {commit.Title}" : $"  {commit.Title} {commit.Version}"
            );
        }

        if (result is { Commit: not null, Confirmation: { Verdict: Verdict.Failed } failed })
        {
            Terminal.Line($"{failed.Subject} on {failed.Case} answers at {parent}; {failed.Detail}");
        }

        if (result.Confirmation is { Ratio: not null } last)
        {
            var measured = $"{last.Subject} on {last.Case}, {ResultJson.NameOf(last.Metric)}";
            Terminal.Line($"{measured}: {Figures.Interval(last.Ratio)} times {parent}'s. {last.Detail}".TrimEnd());
        }

        foreach (var flag in result.Confirmation?.Flags ?? [])
        {
            Terminal.Warn($"that case is flagged {flag.Kind}: {flag.Detail}");
        }

        if (result.Chart is not null)
        {
            Terminal.Line($"Chart and Markdown: {Figures.Path(result.Chart)}");
        }

        if (result.Growth is not null)
        {
            GrowthTable.Print(result.Growth, GrowthWorkflow.BriefList);
        }
    }
}
