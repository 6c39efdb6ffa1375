using System.Diagnostics;
using FlyDiag.Input;
using FlyDiag.Workflows.Programs;

namespace FlyDiag.Workflows.Revisions;

/// <summary>A copy of a user's workspace in which files may be saved, and which still builds.</summary>
internal sealed class WorkspaceCopy(string source, string reports, IProgressListener progress)
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(2);

    /// <summary>Cargo writes here, and it lies beside a crate that is part of a larger workspace.</summary>
    private const string SharedOutput = "target";

    /// <summary>Each real folder that is copied, and its copy.</summary>
    private readonly List<(string Folder, string Copy)> copied = [];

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
        copied.Add((Folders.Real(source), target));
        LinkNeighbours(top, target, cancellation);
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
    private void LinkNeighbours(string top, string target, CancellationToken cancellation)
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
                var path = Path.Combine(parent, neighbour.Name);
                if (neighbour is DirectoryInfo { Name: SharedOutput } output)
                {
                    Copy(output, path, target, [], cancellation);
                }
                else
                {
                    Link(path, neighbour, neighbour.FullName);
                }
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
            if (entry.LinkTarget is not null && IsDangling(entry))
            {
                // Left out, since a build would create the real thing through it.
                continue;
            }

            if (entry.LinkTarget is not null && !mustBeReal && DestinationOf(entry, path) is { } destination)
            {
                Link(path, entry, destination);
            }
            else if (entry is FileInfo)
            {
                CopyFile(new FileInfo(Folders.Real(entry.FullName)), path);
            }
            else if (PackageFolders.IsName(entry.Name) && !mustBeReal)
            {
                LinkPackages((DirectoryInfo)entry, path);
            }
            else
            {
                Copy((DirectoryInfo)entry, path, target, real, cancellation);
            }
        }
    }

    /// <summary>
    /// Where a link leads in the copy. Null where its content is to be copied, lest the server write through it.
    /// </summary>
    private string? DestinationOf(FileSystemInfo link, string path)
    {
        var destination = Folders.Real(link.FullName);
        foreach (var (folder, copy) in copied)
        {
            if (Folders.Inside(folder, destination) is { } relative)
            {
                return Path.GetFullPath(relative, copy);
            }
        }

        // A folder around the workspace is reached as its neighbours are.
        if (Folders.Inside(destination, copied[0].Folder) is not null)
        {
            return destination;
        }

        copied.Add((destination, path));
        return null;
    }

    private bool IsDangling(FileSystemInfo link) =>
        new FileInfo(Folders.Real(link.FullName)) is var end
        && (end.LinkTarget is not null || !Path.Exists(end.FullName))
        && Folders.Inside(copied[0].Folder, end.FullName) is null;

    /// <summary>
    /// Installed packages are large and only read. They are linked one by one, so that a cache which a tool puts beside
    /// them lands in the copy.
    /// </summary>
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
