namespace FlyDiag.Input.Caching;

/// <summary>The kinds of cache entries. Each kind has a subfolder, which has the kind's name in lower case.</summary>
internal enum CacheKind
{
    /// <summary>Each entry is a revision of a repository, with its build.</summary>
    Worktrees,

    /// <summary>Each entry is an installed version of a package.</summary>
    Releases,

    /// <summary>Each entry is the history that a shallow clone lacks.</summary>
    Remotes,

    /// <summary>Each entry is the output of loading a C# project.</summary>
    Projects,

    /// <summary>Each entry is a .NET assembly that was rewritten to count its work.</summary>
    Rewritten,

    /// <summary>Each entry is the counter for one JDK.</summary>
    Counting,

    /// <summary>The entries are the Kotlin compiler and the builds of the Kotlin server.</summary>
    Kotlin,
}
