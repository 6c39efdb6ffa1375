using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Highlighting;
using FlyDiag.Profiling;
using FlyDiag.Results;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Inspecting;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

internal static class ProfileCommand
{
    private const double DefaultSeconds = 10;
    private const int DefaultTop = 20;

    private static readonly Argument<string> CaseName = new("CASE") { Description = "The case's name" };
    private static readonly Option<string> Seconds = new("--seconds")
    {
        Description = $"How long to record [default: {DefaultSeconds}]",
        HelpName = "SECONDS",
    };
    private static readonly Option<string> Top = new("--top")
    {
        Description = $"How many methods to print [default: {DefaultTop}]",
        HelpName = "N",
    };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Record a warm .NET subject on one case, write a speedscope file and print the hottest methods.",
            "profile csharp/plain/10000/edit"
        );
        var command = new Command("profile", summary) { CaseName }.With(
            Subject,
            Seconds,
            Top,
            Project,
            ProjectFile,
            Analyzer,
            Config,
            CommonOptions.Reports,
            CommonOptions.Json
        );
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = RequestOf(parsed) with { Filters = [parsed.GetRequiredValue(CaseName)] };
        request = request is { Subjects.Count: 0, Config.Subjects.Count: 0 }
            ? request with
            {
                Subjects = [Pipeline.FileScoped],
            }
            : request;
        var (length, top) = (
            TimeSpan.FromSeconds(Positive(parsed, Seconds, "s") ?? DefaultSeconds),
            Count(parsed, Top) ?? DefaultTop
        );
        var project = await ProjectOf(parsed, request, cancellation);
        var workload = await request.ResolveAsync(Terminal.Warn, cancellation);
        var profile = await ProfileWorkflow.RunAsync(project, workload, length, cancellation);
        if (profile.Failure is { } failure)
        {
            var cause = $"{ResultJson.NameOf(failure.Status)}: {failure.Detail}";
            FailureList.Print([(profile.Subject, profile.Case, cause, failure.StderrTail)]);
            return ExitCode.MeasurementFailed;
        }

        Print(profile.Hottest.Take(top), profile.Path, parsed.GetValue(CommonOptions.Json));
        return ExitCode.Fine;
    }

    private static void Print(IEnumerable<HotMethod> methods, string path, bool json)
    {
        if (json)
        {
            Terminal.Json(new { Speedscope = path, Methods = methods });
            return;
        }

        var table = new TextTable("self", "total", "method");
        foreach (var method in methods)
        {
            table.Add(null, $"{100 * method.SelfShare:0.0}%", $"{100 * method.TotalShare:0.0}%", method.Name);
        }

        table.Print(Terminal.Out);
        Terminal.Line($"For speedscope: {Figures.Path(path)}");
    }
}
