using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Comparing;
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
        var command = new Command("bisect", summary) { Good, Bad }.With([.. Selecting, Threshold, Budget]);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = RequestOf(parsed);
        var project = await ProjectOf(parsed, request, cancellation);
        var bisect = new BisectWorkflow(project, new RevisionComparer(project, ComparingOf(parsed, project)));
        var result = await bisect.RunAsync(
            request,
            parsed.GetRequiredValue(Good),
            parsed.GetRequiredValue(Bad),
            cancellation
        );
        if (parsed.GetValue(CommonOptions.Json))
        {
            var suspects = result.Suspects.Select(commit => commit.Id);
            Terminal.Json(
                new
                {
                    result.Commit,
                    result.Reason,
                    Suspects = suspects,
                    result.Overall,
                    result.Confirmation,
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
        Terminal.Line(
            result.Commit is null ? $"No single commit is to blame: {result.Reason}." : "This commit is to blame:"
        );
        foreach (var commit in result.Suspects)
        {
            Terminal.Line($"  {commit.Id} {commit.Title}");
        }

        if (result is { Commit: not null, Confirmation: { Verdict: Verdict.Failed } failed })
        {
            Terminal.Line($"{failed.Subject} on {failed.Case} answers at its parent; {failed.Detail}");
        }

        if (result.Confirmation is { Ratio: not null } last)
        {
            var measured = $"{last.Subject} on {last.Case}, {ResultJson.NameOf(last.Metric)}";
            Terminal.Line($"{measured}: {Figures.Interval(last.Ratio)} times its parent's. {last.Detail}".TrimEnd());
        }
    }
}
