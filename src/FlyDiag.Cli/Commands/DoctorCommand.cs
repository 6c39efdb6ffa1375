using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Measuring.Processes;
using FlyDiag.Results;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Inspecting;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

/// <summary>The <c>doctor</c> command, which reports the machine's load and what each subject supports.</summary>
internal static class DoctorCommand
{
    /// <summary>
    /// The machine counts as busy when more than this fraction of one core is in use. An idle desktop uses less.
    /// </summary>
    private const double MaxBusyCores = 0.25;

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Start each subject, say what it does, and warn of a busy machine.",
            "doctor --subject my-server --trace"
        );
        var command = new Command("doctor", summary).With(
            MeasuringOptions.Subject,
            Config,
            CommonOptions.Reports,
            CommonOptions.Json,
            Trace
        );
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = RequestOf(parsed);
        var project = await ProjectOf(parsed, request, cancellation);

        var json = parsed.GetValue(CommonOptions.Json);
        var busy = await MachineLoad.BusyCoresAsync(cancellation);
        var machine = ThisMachine.Describe();
        Terminal.ResultLine(
            json,
            $"machine: {machine.Cpu}, {machine.Cores} cores, "
                + $"{(busy is { } cores ? $"{cores:0.00} of them in use" : "load unknown on this system")}"
        );
        if (busy > MaxBusyCores)
        {
            Terminal.Warn("the machine is busy; stop other work before you measure");
        }

        var subjects = await DoctorWorkflow.RunAsync(
            project,
            request,
            TraceDirectoryOf(parsed, project),
            check => Print(check, json),
            cancellation
        );
        if (json)
        {
            Terminal.Json(
                new
                {
                    Machine = machine,
                    BusyCores = busy,
                    Subjects = subjects.Select(subject => new
                    {
                        subject.Name,
                        subject.Found,
                        subject.Failure,
                        subject.Scenarios,
                        Counter = subject.Counting?.Counter?.Name,
                        Uncounted = subject.Counting?.Reason,
                    }),
                }
            );
        }

        return subjects.Any(subject => subject.Failure is not null) ? ExitCode.MeasurementFailed : ExitCode.Success;
    }

    private static void Print(SubjectCheck check, bool json)
    {
        var (name, tried, found, failure, scenarios, counting) = check;
        Terminal.ResultLine(
            json,
            $"{name}: {(failure is null ? "ok" : ResultJson.NameOf(failure.Status))} on {tried.Name}"
        );
        if (failure is not null)
        {
            FailureList.Print([(name, tried.Name, failure.Detail, failure.StderrTail)]);
            return;
        }

        var info = found!.Info;
        var versions = info.Diagnostics switch
        {
            "pull" => "",
            _ => found.SendsVersions ? ", with versions" : ", without versions",
        };
        var knownBy = found.NamesErrors
            ? "name"
            : "line (the message does not quote the name, which doubles the work per sample)";
        var startup = Numbers.Rounded(info.StartupMs[0] / 1000);
        var working = scenarios
            .Where(attempt => attempt.Failure is null)
            .Select(attempt => ResultJson.NameOf(attempt.Scenario));
        string[] facts =
        [
            $"server:        {info.Server ?? "gives no name or version"}",
            $"sync:          {info.Sync}, positions in {info.PositionEncoding}",
            $"diagnostics:   {info.Diagnostics}{versions}",
            $"end of pass:   {(found.HasEndSignal ? "signalled" : "not signalled, so found by a quiet window")}",
            $"planted error: seen, and known by its {knownBy}",
            $"start-up:      {startup} s, peak memory {ProgressFormat.Megabytes(info.PeakMemoryBytes)}",
            counting!.Counter is { } counter
                ? $"counter:       {counter.Name}{(counter.IsSlow ? " of valgrind, only with --measure" : "")}"
                : $"counter:       none; {counting.Reason}",
            $"requests:      {string.Join(", ", found.Requests.DefaultIfEmpty("none"))}",
            $"scenarios:     {string.Join(", ", working)}",
            .. scenarios
                .Where(attempt => attempt.Failure is not null)
                .Select(attempt => $"  not {ResultJson.NameOf(attempt.Scenario)}: {attempt.Failure!.Detail}"),
            .. info.Warnings.Select(warning => $"warning:       {warning}"),
        ];
        Array.ForEach(facts, fact => Terminal.ResultLine(json, $"  {fact}"));
    }
}
