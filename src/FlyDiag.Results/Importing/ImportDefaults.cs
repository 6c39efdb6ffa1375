using FlyDiag.Results.Model;

namespace FlyDiag.Results.Importing;

/// <summary>Where imported results belong unless their file says otherwise.</summary>
public sealed record ImportDefaults(CommitInfo Commit, MachineInfo Machine)
{
    /// <summary>
    /// The caller has just run the benchmarks, so a report's own description of its machine is not compared with
    /// <see cref="Machine"/>.
    /// </summary>
    public bool MeasuredHere { get; init; }

    /// <summary>Looks up a revision that a table names; null where there is none.</summary>
    public Func<string, Task<CommitInfo?>> FindCommit { get; init; } = _ => Task.FromResult<CommitInfo?>(null);
}
