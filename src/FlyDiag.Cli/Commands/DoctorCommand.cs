using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Results;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

internal static class DoctorCommand
{
    /// <summary>Of one core: more than a desktop at rest uses.</summary>
    private const double BusyCores = 0.25;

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
        var site = await SiteOf(parsed, request, cancellation);
        var workload = await request.ResolveAsync(cancellation);
        var json = parsed.GetValue(CommonOptions.Json);
        var busy = await MachineLoad.BusyCoresAsync(cancellation);
        var machine = ThisMachine.Describe();
        Terminal.Beside(
            json,
            $"machine: {machine.Cpu}, {machine.Cores} cores, "
                + $"{(busy is { } cores ? $"{cores:0.00} of them in use" : "load unknown on this system")}"
        );
        if (busy > BusyCores)
        {
            Terminal.Warn("the machine is busy; stop other work before you measure");
        }

        using var stage = site.StageCheckout();
        List<(string Name, Inspection? Found, SubjectFailure? Failure)> subjects = [];
        foreach (
            var group in workload
                .BySubject((_, measured) => measured.Scenario == Scenario.Edit)
                .Groups.DistinctBy(group => group.Subjects[0].Name)
        )
        {
            var smallest = group.Cases.MinBy(measured => measured.Document.LineCount)!;
            var (subject, unbuilt) = await stage.PrepareAsync(group.Subjects[0], group.Workspace, cancellation);
            var found = subject is null
                ? null
                : await Inspector.InspectAsync(
                    subject,
                    smallest,
                    TraceDirectoryOf(parsed, site),
                    (_, sample) => sample(),
                    cancellation
                );
            subjects.Add((group.Subjects[0].Name, found, unbuilt ?? found?.Failure));
            Print(subjects[^1].Name, smallest, found, subjects[^1].Failure, json);
        }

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
                    }),
                }
            );
        }

        return subjects.Any(subject => subject.Failure is not null) ? ExitCode.MeasurementFailed : ExitCode.Fine;
    }

    private static void Print(string name, Case tried, Inspection? found, SubjectFailure? failure, bool json)
    {
        Terminal.Beside(
            json,
            $"{name}: {(failure is null ? "ok" : ResultJson.NameOf(failure.Status))} on {tried.Name}"
        );
        if (failure is not null)
        {
            FailureList.Print([(name, tried.Name, failure.Detail, failure.StderrTail)]);
            return;
        }

        var info = found!.Info;
        string[] facts =
        [
            $"server:        {info.Server ?? "gives no name or version"}",
            $"sync:          {info.Sync}, positions in {info.PositionEncoding}",
            $"diagnostics:   {info.Diagnostics}{(info.Diagnostics == "pull" ? "" : found.SendsVersions ? ", with versions" : ", without versions")}",
            $"end of pass:   {(found.HasEndSignal ? "signalled" : "not signalled, so found by a quiet window")}",
            "planted error: seen, and known by its "
                + $"{(found.NamesErrors ? "name" : "line (the message does not quote the name, which doubles the work per sample)")}",
            $"start-up:      {Numbers.Rounded(info.StartupMs[0] / 1000)} s, "
                + $"peak memory {Figures.Megabytes(info.PeakMemoryBytes)}",
        ];
        Array.ForEach(facts, fact => Terminal.Beside(json, $"  {fact}"));
    }
}
