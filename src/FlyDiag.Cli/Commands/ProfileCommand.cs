using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Highlighting;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Profiling;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Comparing;
using FlyDiag.Workflows.Inspecting;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

/// <summary>
/// The <c>profile</c> command. It prints the hottest methods of a subject on one case or, with <c>--against</c>, the
/// functions whose time grew between two revisions.
/// </summary>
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

    private static readonly Option<string[]> Against = new("--against")
    {
        Description = "Print what grew from one revision to another [default: the working tree]",
        HelpName = "BASE [HEAD]",
        Arity = new ArgumentArity(1, 2),
        AllowMultipleArgumentsPerToken = true,
    };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Record a warm subject on one case, and print the hottest functions or those that grew.",
            "profile csharp/plain/10000/edit"
        );
        var command = new Command("profile", summary) { CaseName }.With(
            MeasuringOptions.Subject,
            Against,
            Releases,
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
        if (request is { Subjects.Count: 0, Config.Subjects.Count: 0 })
        {
            request = request with { Subjects = [Pipeline.FileScoped] };
        }

        var duration = TimeSpan.FromSeconds(ParsePositive(parsed, Seconds, "s") ?? DefaultSeconds);
        var top = ParseCount(parsed, Top) ?? DefaultTop;
        var project = await ProjectOf(parsed, request, cancellation);
        var revisions = parsed.GetValue(Against) ?? [];
        var json = parsed.GetValue(CommonOptions.Json);
        if (parsed.GetValue(Releases) && revisions.Length == 0)
        {
            throw new InputException(
                "--releases needs --against BASE [HEAD]; without both, the newest release is profiled"
            );
        }

        (project, request) = await WithReleasesAsync(parsed, request, project, revisions, cancellation);
        var workload = await request.ResolveAsync(Terminal.Warn, cancellation);
        if (revisions.Length > 0)
        {
            var (before, after) = await CompareWorkflow.ResolveSidesAsync(
                project,
                revisions[0],
                revisions.ElementAtOrDefault(1),
                cancellation
            );
            project.Revisions.RequireChangeableSubject(workload);
            var (growth, failed) = await new GrowthWorkflow(project).RunAsync(
                before,
                after,
                workload,
                duration,
                cancellation
            );
            return growth is null
                ? ReportFailure(failed!.Subject, failed.Case, failed.Failure!)
                : PrintGrowth(growth, project.Revisions.OlderBuilds, top, json);
        }

        var profile = await ProfileWorkflow.RunAsync(project, workload, duration, cancellation);
        if (profile.Failure is { } failure)
        {
            return ReportFailure(profile.Subject, profile.Case, failure);
        }

        PrintHottest(profile.Hottest.Take(top), profile.Path, json);
        return ExitCode.Success;
    }

    private static int ReportFailure(string subject, string caseName, SubjectFailure failure)
    {
        FailureList.Print([
            (subject, caseName, $"{ResultJson.NameOf(failure.Status)}: {failure.Detail}", failure.StderrTail),
        ]);
        return ExitCode.MeasurementFailed;
    }

    private static int PrintGrowth(
        ProfileComparison growth,
        IReadOnlyCollection<OlderBuild> olderBuilds,
        int top,
        bool json
    )
    {
        if (json)
        {
            Terminal.Json(
                new
                {
                    Grew = growth.Grew.Take(top),
                    growth.BaseMs,
                    growth.HeadMs,
                    growth.WaitingMs,
                    FlameGraph = growth.Page,
                    OlderBuilds = olderBuilds,
                }
            );
        }
        else
        {
            GrowthPrinter.Print(growth, top);
        }

        return ExitCode.Success;
    }

    private static void PrintHottest(IEnumerable<HotMethod> methods, string path, bool json)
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
        Terminal.Line($"For speedscope: {ProgressFormat.Path(path)}");
    }
}
