using System.Diagnostics;
using FlyDiag.Input;

namespace FlyDiag.Workflows.Revisions;

/// <summary>A copy of a user's workspace in which files may be saved, and which still builds.</summary>
internal sealed class WorkspaceCopy(string source, string reports, IProgressListener progress)
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(2);

    /// <summary>Installed packages are large and only read, so the copy links to them.</summary>
    private static readonly string[] Dependencies = ["node_modules", ".venv", "venv"];

    private readonly Stopwatch silence = Stopwatch.StartNew();
    private long bytes;
    private int files;

    public long MostBytes { get; init; } = 4L << 30;

    public int MostFiles { get; init; } = 200_000;

    /// <summary>Gives the copy's folder.</summary>
    /// <param name="scratch">An empty folder.</param>
    /// <param name="saved">
    /// The files that will be written, relative to the workspace. No link may lie on the way to one.
    /// </param>
    /// <exception cref="InputException">The workspace is past a limit.</exception>
    public string Create(string scratch, IEnumerable<string> saved, CancellationToken cancellation)
    {
        var top = TopOf(source);
        var target = Path.Combine(scratch, Path.GetRelativePath(Path.GetDirectoryName(top) ?? top, source));
        LinkNeighbours(top, target);
        var real = saved.SelectMany(path => Folders.Above(Path.GetFullPath(path, source))).ToHashSet();
        Copy(new DirectoryInfo(source), target, target, real, cancellation);
        return target;
    }

    /// <summary>
    /// The repository around the workspace, or else its parent: as far as its relative paths usually reach.
    /// </summary>
    private static string TopOf(string folder) =>
        Folders.Above(folder).Prepend(folder).FirstOrDefault(above => Path.Exists(Path.Combine(above, ".git")))
        ?? Path.GetDirectoryName(folder)
        ?? folder;

    /// <summary>So that <c>../lib</c> and a hoisted <c>node_modules</c> are still found.</summary>
    private void LinkNeighbours(string top, string target)
    {
        for (
            var (own, copy) = (source, target);
            own != top;
            (own, copy) = (Path.GetDirectoryName(own)!, Path.GetDirectoryName(copy)!)
        )
        {
            var parent = Directory.CreateDirectory(Path.GetDirectoryName(copy)!).FullName;
            foreach (
                var neighbour in Directory
                    .GetParent(own)!
                    .EnumerateFileSystemInfos()
                    .Where(entry => entry.FullName != own && entry.Name != ".git")
                    .Take(MostFiles)
            )
            {
                Link(Path.Combine(parent, neighbour.Name), neighbour, neighbour.FullName);
            }
        }
    }

    private void Copy(
        DirectoryInfo folder,
        string to,
        string target,
        HashSet<string> real,
        CancellationToken cancellation
    )
    {
        Directory.CreateDirectory(to);
        foreach (
            var entry in folder
                .EnumerateFileSystemInfos()
                .Where(entry =>
                    entry.Name != ".git"
                    && entry.FullName != reports
                    && !target.StartsWith(entry.FullName + Path.DirectorySeparatorChar, StringComparison.Ordinal)
                )
        )
        {
            cancellation.ThrowIfCancellationRequested();
            var path = Path.Combine(to, entry.Name);
            var mustBeReal = real.Contains(entry.FullName);
            if (entry.LinkTarget is { } linked && !mustBeReal)
            {
                var destination = Path.GetFullPath(linked, folder.FullName);
                Link(
                    path,
                    entry,
                    Folders.Inside(source, destination) is { } relative ? Path.Combine(target, relative) : destination
                );
            }
            else if (entry is FileInfo file)
            {
                CopyFile(file, path);
            }
            else if (Dependencies.Contains(entry.Name) && !mustBeReal)
            {
                LinkPackages((DirectoryInfo)entry, path);
            }
            else
            {
                Copy((DirectoryInfo)entry, path, target, real, cancellation);
            }
        }
    }

    /// <summary>Entry by entry, so that a cache which a tool puts beside them lands in the copy.</summary>
    private static void LinkPackages(DirectoryInfo folder, string to)
    {
        Directory.CreateDirectory(to);
        foreach (var package in folder.EnumerateFileSystemInfos().Where(entry => entry.Name != ".cache"))
        {
            Link(Path.Combine(to, package.Name), package, package.FullName);
        }
    }

    private static void Link(string path, FileSystemInfo like, string destination) =>
        _ =
            like is DirectoryInfo
                ? Directory.CreateSymbolicLink(path, destination)
                : File.CreateSymbolicLink(path, destination);

    private void CopyFile(FileInfo file, string path)
    {
        (files, bytes) = (files + 1, bytes + file.Length);
        if (files > MostFiles || bytes > MostBytes)
        {
            throw new InputException(
                $"{source} is too large to copy for saving (more than {MostFiles} files or "
                    + $"{MostBytes / Limits.Megabyte} MB); name a smaller 'root', or clean its build output"
            );
        }

        // A pipe or a socket has no length, and reading it would never end.
        if (file.Length == 0)
        {
            File.WriteAllBytes(path, []);
        }
        else
        {
            file.CopyTo(path);
        }

        // Build tools tell by the dates that their output is still good.
        File.SetLastWriteTimeUtc(path, file.LastWriteTimeUtc);
        if (silence.Elapsed > ProgressInterval)
        {
            progress.Note($"  copied {files} files, {bytes / Limits.Megabyte} MB");
            silence.Restart();
        }
    }
}
