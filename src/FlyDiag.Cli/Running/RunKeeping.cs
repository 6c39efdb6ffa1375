using FlyDiag.Cli.Output;
using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Cli.Running;

internal static class RunKeeping
{
    /// <summary>
    /// Stores a run unless it is empty. Where the store refuses it, as on a full disk, it goes to the temporary folder.
    /// </summary>
    public static void Keep(this RunStore store, Run run)
    {
        if (run.Results.Count == 0)
        {
            return;
        }

        try
        {
            store.Save(run);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InputException)
        {
            RunTable.Print(run, Terminal.Progress);
            var rescue = new RunStore(Directory.CreateTempSubdirectory("flydiag-rescued-").FullName, Terminal.Warn);
            rescue.Save(run);
            throw new InputException(
                $"{failure.Message.TrimEnd('.')}; the run was saved in {rescue.Root} instead: "
                    + $"copy its content into {store.Root}",
                failure
            );
        }
    }

    public static int ExitCodeOf(IEnumerable<Run> runs) =>
        runs.Any(run => run.Partial) ? ExitCode.Interrupted
        : runs.SelectMany(run => run.Results).Any(result => result.Status != CaseStatus.Ok) ? ExitCode.MeasurementFailed
        : ExitCode.Fine;
}
