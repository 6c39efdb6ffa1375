using System.Text.RegularExpressions;

namespace FlyDiag.Input;

/// <summary>
/// A temporary folder that is removed when this object is disposed. The process holds a lock file beside the folder, so
/// that a later command can distinguish the folders of a killed command from those still in use, and remove them.
/// </summary>
internal sealed partial class ScratchDirectory : IDisposable
{
    private readonly IDisposable folderLock;

    static ScratchDirectory() => RemoveAbandoned();

    /// <param name="purpose">A word of lower-case letters, which becomes part of the folder's name.</param>
    public ScratchDirectory(string purpose)
    {
        IDisposable? newLock = null;
        var stem = "";

        // The lock comes before the folder, so that a killed process never leaves a folder without a lock file.
        while (newLock is null)
        {
            stem = $"flydiag-{purpose}-{Random.Shared.GetHexString(8, lowercase: true)}";
            newLock = FileLock.TryTake(Path.Combine(Path.GetTempPath(), stem));
        }

        folderLock = newLock;
        Folder = Directory.CreateTempSubdirectory($"{stem}-").FullName;
    }

    public string Folder { get; }

    public void Dispose()
    {
        TemporaryFolder.Remove(Folder);
        folderLock.Dispose();
    }

    private static void RemoveAbandoned()
    {
        var parent = Path.GetTempPath();
        var locks = Directory.Exists(parent) ? Directory.GetFiles(parent, $"flydiag-*{FileLock.Ending}") : [];
        foreach (var stem in locks.Select(Path.GetFileNameWithoutExtension).Where(name => Stem().IsMatch(name!)))
        {
            try
            {
                using var abandonedLock = FileLock.TryTake(Path.Combine(parent, stem!));
                if (abandonedLock is not null)
                {
                    Array.ForEach(Directory.GetDirectories(parent, $"{stem}-*"), TemporaryFolder.Remove);
                }
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // The lock and its folder belong to another user.
            }
        }
    }

    [GeneratedRegex("^flydiag-[a-z]+-[0-9a-f]{8}$")]
    private static partial Regex Stem();
}
