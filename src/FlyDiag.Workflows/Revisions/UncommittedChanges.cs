using System.Security.Cryptography;
using FlyDiag.Results;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Revisions;

/// <summary>A commit, and the paths in which the user's working tree differs from it.</summary>
/// <param name="Digests">The digest of each changed path. The digest is empty if there is no file at the path.</param>
internal sealed record UncommittedChanges(string Commit, Dictionary<string, string> Digests)
{
    public string Fingerprint() => Fingerprints.Of(Commit, Digests.OrderBy(entry => entry.Key, StringComparer.Ordinal));

    /// <summary>Reads the changes in the user's working tree. There are none unless the commit is dirty.</summary>
    public static async Task<UncommittedChanges> OfAsync(
        UserCheckout user,
        CommitInfo commit,
        CancellationToken cancellation
    )
    {
        var paths = commit.Dirty ? await user.Repository.ChangedPathsAsync(user.HarnessPaths, cancellation) : [];
        return new UncommittedChanges(commit.Id, paths.ToDictionary(path => path, path => DigestOf(user.Root, path)));
    }

    /// <summary>
    /// Makes a work tree equal to the user's working tree. A file gets a new write time if and only if it changes,
    /// since an incremental build goes by those times.
    /// </summary>
    /// <param name="old">
    /// The uncommitted changes that were last applied to the work tree, or null for a new tree.
    /// </param>
    /// <param name="checkOut">Puts this commit's files into the tree.</param>
    /// <returns>
    /// The changes that the work tree really received. They can differ from this instance, since the user may have
    /// saved a file again in the meantime.
    /// </returns>
    public async Task<UncommittedChanges> ApplyAsync(
        UserCheckout user,
        string tree,
        UncommittedChanges? old,
        Func<Task> checkOut
    )
    {
        var copied = old?.Digests.Where(entry => entry.Value != "").Select(entry => entry.Key).ToList() ?? [];
        var before = copied
            .Union(Digests.Keys)
            .Select(path =>
                (Path: path, Digest: DigestOf(tree, path), Written: File.GetLastWriteTimeUtc(Path.Combine(tree, path)))
            )
            .ToList();
        copied.ForEach(path => Delete(tree, path));
        await checkOut();

        // Everything is removed before anything is copied, since a file may have become a folder or the reverse.
        Digests.Keys.ToList().ForEach(path => Delete(tree, path));
        Digests.Keys.ToList().ForEach(path => Copy(user, tree, path));
        foreach (var (path, digest, written) in before.Where(file => IsFile(tree, file.Path)))
        {
            File.SetLastWriteTimeUtc(
                Path.Combine(tree, path),
                DigestOf(tree, path) == digest ? written : DateTime.UtcNow
            );
        }

        return this with
        {
            Digests = Digests.Keys.ToDictionary(path => path, path => DigestOf(tree, path)),
        };
    }

    /// <summary>
    /// Returns a file's mode and hash, or a link's target, or an empty string if there is no file at the path.
    /// </summary>
    private static string DigestOf(string root, string path)
    {
        // Git treats a file behind a link to a folder as missing.
        if (FoldersOf(root, path).Any(folder => folder.LinkTarget is not null))
        {
            return "";
        }

        var file = new FileInfo(Path.Combine(root, path));
        if (file.LinkTarget is not null || !file.Exists)
        {
            return file.LinkTarget ?? "";
        }

        using var content = file.OpenRead();
        return $"{(int)file.UnixFileMode} {Convert.ToHexString(SHA256.HashData(content))}";
    }

    private static bool IsFile(string root, string path) =>
        DigestOf(root, path) != "" && new FileInfo(Path.Combine(root, path)).LinkTarget is null;

    /// <summary>Returns the folders between the root and a path, innermost first.</summary>
    private static IEnumerable<DirectoryInfo> FoldersOf(string root, string path) =>
        Folders
            .AncestorsOf(path)
            .TakeWhile(folder => folder != "")
            .Select(folder => new DirectoryInfo(Path.Combine(root, folder)));

    /// <summary>Deletes a file, and the folders that this leaves empty.</summary>
    private static void Delete(string tree, string path)
    {
        if (DigestOf(tree, path) == "")
        {
            return;
        }

        File.Delete(Path.Combine(tree, path));
        foreach (var folder in FoldersOf(tree, path).TakeWhile(folder => !folder.EnumerateFileSystemInfos().Any()))
        {
            folder.Delete();
        }
    }

    private static void Copy(UserCheckout user, string tree, string path)
    {
        var (from, to) = (new FileInfo(Path.Combine(user.Root, path)), Path.Combine(tree, path));
        if (DigestOf(user.Root, path) != "")
        {
            if (Directory.Exists(to))
            {
                Directory.Delete(to, recursive: true);
            }

            Directory.CreateDirectory(Path.GetDirectoryName(to)!);
            _ = from.LinkTarget is { } target ? File.CreateSymbolicLink(to, target) : from.CopyTo(to);
        }
    }
}
