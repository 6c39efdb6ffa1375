using System.Diagnostics;
using FlyDiag.Input;
using FlyDiag.Workflows.Programs;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// Copies a user's workspace, so that a scenario can save files without changing the originals. The copy can still be
/// built.
/// </summary>
internal sealed class WorkspaceCopy(string source, string reports, IProgressListener progress)
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(2);

    /// <summary>
    /// Cargo's output folder, which lies beside a crate that is part of a larger workspace. Cargo writes to it, so it
    /// is copied and not linked.
    /// </summary>
    private const string SharedOutput = "target";

    /// <summary>
    /// Each folder that is copied, with its links resolved, and the path of its copy. The first is the workspace.
    /// </summary>
    private readonly List<(string Folder, string Copy)> copied = [];

    private readonly Stopwatch sinceLastNote = Stopwatch.StartNew();
    private long bytes;
    private int files;

    public long MostBytes { get; init; } = 4L << 30;

    public int MostFiles { get; init; } = 200_000;

    /// <summary>Makes the copy, and returns its folder.</summary>
    /// <param name="scratch">An empty folder in which to make the copy.</param>
    /// <param name="saved">
    /// The files that will be written, relative to the workspace. The folders that contain them are copied and never
    /// linked, so that a write cannot reach the original.
    /// </param>
    /// <exception cref="InputException">The workspace has too many files or bytes.</exception>
    public string Create(string scratch, IEnumerable<string> saved, CancellationToken cancellation)
    {
        var top = OutermostFolderOf(source);
        var target = Path.Combine(scratch, Path.GetRelativePath(Path.GetDirectoryName(top) ?? top, source));
        copied.Add((Folders.ResolveLinks(source), target));
        LinkNeighbours(top, target, cancellation);
        var savedFolders = saved.SelectMany(path => Folders.AncestorsOf(Path.GetFullPath(path, source))).ToHashSet();
        Copy(new DirectoryInfo(source), target, target, savedFolders, cancellation);
        return target;
    }

    /// <summary>
    /// Returns the root of the repository that contains the workspace, or else the workspace's parent. The workspace's
    /// relative paths usually reach no further than that.
    /// </summary>
    private static string OutermostFolderOf(string folder) =>
        Folders.AncestorsOf(folder).Prepend(folder).FirstOrDefault(above => Path.Exists(Path.Combine(above, ".git")))
        ?? Path.GetDirectoryName(folder)
        ?? folder;

    /// <summary>
    /// Links the files and folders around the workspace into the same places around the copy, so that <c>../lib</c> and
    /// a hoisted <c>node_modules</c> are still found.
    /// </summary>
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
        HashSet<string> savedFolders,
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
            var mustBeReal = savedFolders.Contains(entry.FullName);
            if (entry.LinkTarget is not null && IsDangling(entry))
            {
                // A dangling link is left out, since a build would create its target through it, outside the copy.
                continue;
            }

            if (entry.LinkTarget is not null && !mustBeReal && DestinationOf(entry, path) is { } destination)
            {
                Link(path, entry, destination);
            }
            else if (entry is FileInfo)
            {
                CopyFile(new FileInfo(Folders.ResolveLinks(entry.FullName)), path);
            }
            else if (PackageFolders.IsName(entry.Name) && !mustBeReal)
            {
                LinkPackages((DirectoryInfo)entry, path);
            }
            else
            {
                Copy((DirectoryInfo)entry, path, target, savedFolders, cancellation);
            }
        }
    }

    /// <summary>
    /// Returns the target that a link gets in the copy. Returns null if the link's content must be copied instead, so
    /// that the server cannot write through the link to the original.
    /// </summary>
    private string? DestinationOf(FileSystemInfo link, string path)
    {
        var destination = Folders.ResolveLinks(link.FullName);
        foreach (var (folder, copy) in copied)
        {
            if (Folders.RelativePathIfInside(folder, destination) is { } relative)
            {
                return Path.GetFullPath(relative, copy);
            }
        }

        // A link to a folder that contains the workspace keeps its target, like the links to the neighbours.
        if (Folders.RelativePathIfInside(destination, copied[0].Folder) is not null)
        {
            return destination;
        }

        copied.Add((destination, path));
        return null;
    }

    /// <summary>Returns whether a link leads to nothing, at a place outside the workspace.</summary>
    private bool IsDangling(FileSystemInfo link) =>
        new FileInfo(Folders.ResolveLinks(link.FullName)) is var end
        && (end.LinkTarget is not null || !Path.Exists(end.FullName))
        && Folders.RelativePathIfInside(copied[0].Folder, end.FullName) is null;

    /// <summary>
    /// Links the packages of a package folder, since they are large and only read. They are linked one by one, so that
    /// a cache which a tool puts beside them lands in the copy.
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

        // The write time is kept, since build tools use it to decide whether their output is still up to date.
        File.SetLastWriteTimeUtc(path, file.LastWriteTimeUtc);
        if (sinceLastNote.Elapsed > ProgressInterval)
        {
            progress.Note($"  copied {files} files, {bytes / Limits.Megabyte} MB");
            sinceLastNote.Restart();
        }
    }
}
