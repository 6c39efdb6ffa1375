namespace FlyDiag.Counting.DotNet;

/// <summary>
/// One launch's own .NET and program folder: rewritten assemblies, and links to everything else. What the runtime finds
/// other files by is copied, since it follows links. The folders above the program are mirrored too, so that it finds
/// what lies beside them, such as "../plugins".
/// </summary>
internal sealed class CountedCopy(DotNetProgram program, string scratch, RewriteCache cache, Action rewriting)
{
    private readonly List<(string Source, string Target, bool IsLibrary)> assemblies = [];

    public string Root { get; } = Path.Combine(scratch, "dotnet");

    private string ProgramRoot { get; } = Path.Combine(scratch, "program");

    /// <summary>Gives the place of one of the program's files in the copy.</summary>
    public string PathOf(string original) => Path.Join(ProgramRoot, original);

    public async Task CreateAsync(CancellationToken cancellation)
    {
        var folder = Path.GetDirectoryName(program.Assembly)!;
        MirrorInstallation(program.Root, Root, [.. DotNetProgram.Runtimes.Split('/'), program.Runtime]);
        MirrorProgram(folder, PathOf(folder), isTop: true);
        MirrorAncestors(new DirectoryInfo(folder));

        // The largest first, so that the cores finish together.
        await Parallel.ForEachAsync(
            assemblies.OrderByDescending(one => new FileInfo(one.Source).Length),
            new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = 8 },
            async (one, stop) => await cache.CopyAsync(one.Source, one.Target, one.IsLibrary, rewriting, stop)
        );
    }

    /// <param name="below">The folders from here down to the runtime.</param>
    private void MirrorInstallation(string source, string target, string[] below)
    {
        foreach (var (entry, copy) in EntriesOf(source, target))
        {
            if (below is [var next, .. var rest] && entry.Name == next)
            {
                MirrorInstallation(entry.FullName, copy, rest);
            }
            else if (below is [] && LibraryRewriter.Covers(entry.Name))
            {
                assemblies.Add((entry.FullName, copy, IsLibrary: true));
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

    /// <summary>Assemblies in any other folder are loaded by their path, and rewritten then.</summary>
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
                assemblies.Add((entry.FullName, copy, IsLibrary: false));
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

    private static IEnumerable<(FileSystemInfo Entry, string Copy)> EntriesOf(string source, string target)
    {
        Directory.CreateDirectory(target);
        return new DirectoryInfo(source)
            .GetFileSystemInfos()
            .Select(entry => (entry, Path.Combine(target, entry.Name)));
    }
}
