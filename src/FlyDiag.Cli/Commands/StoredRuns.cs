using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Cli.Commands;

internal static class StoredRuns
{
    /// <summary>An empty store is more often a wrong --reports than a wish for an empty answer.</summary>
    public static IReadOnlyList<Run> Require(RunStore store, IReadOnlyList<Run> runs) =>
        runs.Count > 0
            ? runs
            : throw new InputException(
                $"no results in {store.Root}; measure with 'flydiag run', or name another folder with --reports"
            );
}
