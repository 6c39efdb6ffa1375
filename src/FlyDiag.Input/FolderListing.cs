using System.IO.Enumeration;

namespace FlyDiag.Input;

/// <summary>
/// The facts about a file that are known without reading it. For a link, only the path and the target are recorded.
/// </summary>
/// <param name="Path">The path, relative to the folder that was listed.</param>
/// <param name="Written">The time of the last write, in UTC ticks.</param>
/// <param name="Link">The target of a link, or null for an ordinary file.</param>
internal sealed record ListedFile(string Path, long Bytes, long Written, string? Link);

/// <summary>Lists the files below a folder, so that a later listing shows whether any has changed.</summary>
internal static class FolderListing
{
    private static readonly EnumerationOptions Everything = new()
    {
        RecurseSubdirectories = true,
        AttributesToSkip = 0,
    };

    /// <summary>
    /// Lists the files at any depth, without following links. Anything named .git is left out, because git changes its
    /// own files even in commands that only read.
    /// </summary>
    /// <param name="leftOut">The absolute paths of further files and folders to leave out.</param>
    public static List<ListedFile> Of(string folder, params IReadOnlyCollection<string> leftOut)
    {
        if (!Directory.Exists(folder))
        {
            return [];
        }

        return
        [
            .. new FileSystemEnumerable<ListedFile>(folder, Describe, Everything)
            {
                ShouldIncludePredicate = (ref entry) => !IsFolder(ref entry) && IsWanted(ref entry),
                ShouldRecursePredicate = (ref entry) => IsFolder(ref entry) && IsWanted(ref entry),
            },
        ];

        bool IsWanted(ref FileSystemEntry entry) =>
            entry.FileName is not ".git" && (leftOut.Count == 0 || !leftOut.Contains(entry.ToFullPath()));
    }

    private static bool IsLink(ref FileSystemEntry entry) => entry.Attributes.HasFlag(FileAttributes.ReparsePoint);

    private static bool IsFolder(ref FileSystemEntry entry) => entry.IsDirectory && !IsLink(ref entry);

    private static ListedFile Describe(ref FileSystemEntry entry)
    {
        var path = Path.Join(entry.Directory[entry.RootDirectory.Length..].TrimStart(['/', '\\']), entry.FileName);
        return IsLink(ref entry)
            ? new ListedFile(path, 0, 0, entry.ToFileSystemInfo().LinkTarget)
            : new ListedFile(path, entry.Length, entry.LastWriteTimeUtc.UtcTicks, null);
    }
}
