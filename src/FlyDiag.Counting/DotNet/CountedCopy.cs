namespace FlyDiag.Counting.DotNet;

/// <summary>
/// One launch's private mirror of the .NET installation and of the program's folder. Its assemblies are rewritten to
/// count their instructions, and most other files are links. The runtime looks for assemblies beside a few of its
/// files. Those are real copies, since it would follow a link back to the original folder. The folders above the
/// program are mirrored too, so that the program finds what lies beside it, such as "../plugins".
/// </summary>
/// <param name="onRewrite">A callback that runs for each assembly that is not yet in the cache.</param>
internal sealed class CountedCopy(DotNetProgram program, string scratch, RewriteCache cache, Action onRewrite)
{
    private readonly List<(string Source, string Target, bool IsClassLibrary)> assemblies = [];

    /// <summary>The folder of the mirrored .NET installation.</summary>
    public string Root { get; } = Path.Combine(scratch, "dotnet");

    private string ProgramRoot { get; } = Path.Combine(scratch, "program");

    /// <summary>Returns the path that one of the program's files has in the mirror.</summary>
    public string PathOf(string original) => Path.Join(ProgramRoot, original);

    public async Task CreateAsync(CancellationToken cancellation)
    {
        var folder = Path.GetDirectoryName(program.Assembly)!;
        MirrorInstallation(program.Root, Root, [.. DotNetProgram.Runtimes.Split('/'), program.Runtime]);
        MirrorProgram(folder, PathOf(folder), isTop: true);
        MirrorAncestors(new DirectoryInfo(folder));

        // The largest assemblies go first, so that the cores finish at about the same time.
        await Parallel.ForEachAsync(
            assemblies.OrderByDescending(assembly => new FileInfo(assembly.Source).Length),
            new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = 8 },
            async (assembly, stop) =>
                await cache.CopyAsync(assembly.Source, assembly.Target, assembly.IsClassLibrary, onRewrite, stop)
        );
    }

    /// <param name="foldersToRuntime">The names of the folders that lead from the source down to the runtime.</param>
    private void MirrorInstallation(string source, string target, string[] foldersToRuntime)
    {
        foreach (var (entry, copy) in EntriesOf(source, target))
        {
            if (foldersToRuntime is [var next, .. var rest] && entry.Name == next)
            {
                MirrorInstallation(entry.FullName, copy, rest);
            }
            else if (foldersToRuntime is [] && LibraryRewriter.Covers(entry.Name))
            {
                assemblies.Add((entry.FullName, copy, IsClassLibrary: true));
            }
            else if (
                entry is FileInfo file
                && Path.GetFileNameWithoutExtension(copy) is DotNetProgram.Host or "libcoreclr"
            )
            {
                file.CopyTo(copy);
            }
            else
            {
                File.CreateSymbolicLink(copy, entry.FullName);
            }
        }
    }

    /// <summary>
    /// Mirrors the program's folder. Of its subfolders, only "runtimes" has its assemblies rewritten here. Assemblies
    /// in any other subfolder are loaded by their path, and are rewritten at that moment.
    /// </summary>
    private void MirrorProgram(string source, string target, bool isTop)
    {
        foreach (var (entry, copy) in EntriesOf(source, target))
        {
            if (entry is DirectoryInfo && (!isTop || entry.Name == "runtimes"))
            {
                MirrorProgram(entry.FullName, copy, isTop: false);
            }
            else if (entry is FileInfo { Extension: ".dll" } && AssemblyFile.NeedsRewriting(entry.FullName))
            {
                assemblies.Add((entry.FullName, copy, IsClassLibrary: false));
            }
            else if (
                entry is FileInfo file
                && (file.FullName == program.Launcher || file.Name.EndsWith(".deps.json", StringComparison.Ordinal))
            )
            {
                file.CopyTo(copy);
            }
            else
            {
                File.CreateSymbolicLink(copy, entry.FullName);
            }
        }
    }

    private void MirrorAncestors(DirectoryInfo folder)
    {
        var readable = new EnumerationOptions { IgnoreInaccessible = true, AttributesToSkip = 0 };
        for (; folder.Parent is { } parent; folder = parent)
        {
            foreach (var entry in Directory.GetFileSystemEntries(parent.FullName, "*", readable))
            {
                if (entry != folder.FullName)
                {
                    File.CreateSymbolicLink(PathOf(entry), entry);
                }
            }
        }
    }

    /// <summary>Creates the target folder, and returns each entry of the source with its path in the target.</summary>
    private static IEnumerable<(FileSystemInfo Entry, string Copy)> EntriesOf(string source, string target)
    {
        Directory.CreateDirectory(target);
        return new DirectoryInfo(source)
            .GetFileSystemInfos()
            .Select(entry => (entry, Path.Combine(target, entry.Name)));
    }
}
