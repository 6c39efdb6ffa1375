namespace FlyDiag.Workflows.Programs;

/// <summary>Checks that a launched subject runs its own revision, and not the checkout or another revision.</summary>
/// <param name="own">The subject's own folders: the revision's root, and the folder of the subject's release.</param>
/// <param name="others">The folders of the cache that hold all revisions.</param>
/// <param name="checkout">
/// The root of the user's checkout, or null if the subject is allowed to run code from there.
/// </param>
/// <remarks>All of these paths must have their symbolic links resolved.</remarks>
internal sealed class ForeignCodeCheck(IReadOnlyList<string> own, IReadOnlyList<string> others, string? checkout)
{
    /// <summary>Returns why the processes run the wrong program, or null if nothing shows that they do.</summary>
    /// <param name="warn">
    /// Receives a warning for code from the checkout that is not certainly wrong, since it may be a tool or belong to
    /// the workspace.
    /// </param>
    public string? Find(IReadOnlyList<RunningProcess> processes, Action<string> warn)
    {
        var programs = processes.Select(process => process.Program).OfType<string>().ToList();
        var loaded = processes.SelectMany(process => process.Loaded).ToList();
        if (programs.Concat(loaded).FirstOrDefault(path => !IsIn(own, path) && IsIn(others, path)) is { } other)
        {
            return $"it runs {other}, which belongs to another revision; "
                + "build into the revision's own folder, and start the program from there";
        }

        var runsOwnProgram = programs.Exists(path => IsIn(own, path));
        foreach (var program in programs)
        {
            if (InCheckout(program) is not { } relative)
            {
                continue;
            }

            if (!PackageFolders.IsInPackageFolder(relative) && (HasOwnCopy(relative) || !runsOwnProgram))
            {
                return $"it runs {program} from your checkout, and not this revision's; "
                    + "name the program by its path in the repository, and let 'build' make it there";
            }

            WarnUnlessLinked(program, relative);
        }

        foreach (var library in loaded)
        {
            if (InCheckout(library) is { } relative && HasOwnCopy(relative))
            {
                WarnUnlessLinked(library, relative);
            }
        }

        return null;

        void WarnUnlessLinked(string path, string relative)
        {
            // Packages that the revision links from the checkout are shared on purpose.
            if (Folders.ResolveLinks(Path.Combine(own[0], relative)) != path)
            {
                warn($"runs {path} from your checkout at every revision, so a change to that is not measured");
            }
        }
    }

    private static bool IsIn(IEnumerable<string> folders, string path) =>
        folders.Any(folder => Folders.RelativePathIfInside(folder, path) is not null);

    private string? InCheckout(string path) =>
        checkout is null || IsIn(own, path) ? null : Folders.RelativePathIfInside(checkout, path);

    private bool HasOwnCopy(string relative) => Path.Exists(Path.Combine(own[0], relative));
}
