using System.IO.Enumeration;

namespace FlyDiag.Input;

/// <summary>What can be told of a file without reading it. A link has only its path and its target.</summary>
/// <param name="Path">It is relative to the folder that was listed.</param>
/// <param name="Written">It is the time of the last write, in ticks.</param>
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
    /// Follows no link, and leaves out what git keeps for itself, which changes when git merely looks.
    /// </summary>
    /// <param name="leftOut">These are the absolute paths of further files and folders to leave out.</param>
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
