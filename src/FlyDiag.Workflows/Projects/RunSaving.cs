using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Workflows.Projects;

internal static class RunSaving
{
    /// <summary>
    /// Stores a run unless it is empty. If the store cannot take the run, as on a full disk, the run is saved in a
    /// temporary folder instead, and an exception names that folder.
    /// </summary>
    public static void Save(RunStore store, Run run, Action<string> warn)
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
            var rescue = new RunStore(Directory.CreateTempSubdirectory("flydiag-rescued-").FullName, warn);
            rescue.Save(run);
            throw new InputException(
                $"{failure.Message.TrimEnd('.')}; the run was saved in {rescue.Root} instead: "
                    + $"copy its content into {store.Root}",
                failure
            );
        }
    }
}
