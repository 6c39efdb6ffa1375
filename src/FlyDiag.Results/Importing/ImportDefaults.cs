using FlyDiag.Results.Model;

namespace FlyDiag.Results.Importing;

/// <summary>The commit and machine to which imported results belong, unless their file names others.</summary>
public sealed record ImportDefaults(CommitInfo Commit, MachineInfo Machine)
{
    /// <summary>
    /// Whether the caller has just run the benchmarks. If so, a report's own description of its machine is not compared
    /// with <see cref="Machine"/>.
    /// </summary>
    public bool MeasuredHere { get; init; }

    /// <summary>Looks up a revision that a table names, and returns null if there is no such revision.</summary>
    public Func<string, Task<CommitInfo?>> FindCommit { get; init; } = _ => Task.FromResult<CommitInfo?>(null);
}
