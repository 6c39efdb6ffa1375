using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Cli.Commands;

internal static class StoredRuns
{
    /// <summary>
    /// Returns the runs, and throws if there are none. An empty store usually means that <c>--reports</c> names the
    /// wrong folder, so an error helps more than empty output.
    /// </summary>
    public static IReadOnlyList<Run> Require(RunStore store, IReadOnlyList<Run> runs) =>
        runs.Count > 0
            ? runs
            : throw new InputException(
                $"no results in {store.Root}; measure with 'flydiag run', or name another folder with --reports"
            );
}
