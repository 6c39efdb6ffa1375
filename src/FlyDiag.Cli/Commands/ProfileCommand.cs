using System.CommandLine;
using System.Diagnostics;
using FlyDiag.Cli.Output;
using FlyDiag.Highlighting;
using FlyDiag.Input;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Profiling;
using FlyDiag.Results;
using FlyDiag.Results.Model;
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
        var site = await SiteOf(parsed, request, cancellation);
        if (
            (await request.ResolveAsync(cancellation)).Groups
            is not [{ Subjects: [var settings], Cases: [var profiled] } group]
        )
        {
            throw new InputException(
                "a profile is of one subject on one case; give the case's whole name, and --subject"
            );
        }

        var path = Path.Combine(
            Directory.CreateDirectory(Path.Combine(site.Store.Root, "profiles")).FullName,
            $"{Run.NewId(DateTimeOffset.UtcNow)}.speedscope.json"
        );
        using var stage = site.StageCheckout();
        var (subject, failure) = await stage.PrepareAsync(settings, group.Workspace, cancellation);
        IReadOnlyList<HotMethod> hottest = [];
        failure ??= (await Inspector.InspectAsync(subject!, profiled, null, RecordAsync, cancellation)).Failure;
        if (failure is not null)
        {
            FailureList.Print([
                (
                    settings.Name,
                    profiled.Name,
                    $"{ResultJson.NameOf(failure.Status)}: {failure.Detail}",
                    failure.StderrTail
                ),
            ]);
            return ExitCode.MeasurementFailed;
        }

        Print(hottest.Take(top), path, parsed.GetValue(CommonOptions.Json));
        return ExitCode.Fine;

        async Task RecordAsync(int processId, Func<Task> sample)
        {
            Terminal.Note($"Recording {settings.Name} on {profiled.Name} for {length.TotalSeconds} s");
            hottest = await Profiler.RecordAsync(processId, () => RepeatAsync(sample, length), path, cancellation);
        }
    }

    private static async Task RepeatAsync(Func<Task> sample, TimeSpan length)
    {
        var clock = Stopwatch.StartNew();
        do
        {
            await sample();
        } while (clock.Elapsed < length);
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
