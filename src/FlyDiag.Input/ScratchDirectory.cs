using System.Text.RegularExpressions;

namespace FlyDiag.Input;

/// <summary>
/// A temporary folder that is removed when it is disposed. Its process holds a lock beside it, by which a later command
/// tells the folders of a killed one from those that are in use.
/// </summary>
internal sealed partial class ScratchDirectory : IDisposable
{
    private readonly IDisposable held;

    static ScratchDirectory() => RemoveAbandoned();

    /// <param name="purpose">This word in lower case becomes a part of the name.</param>
    public ScratchDirectory(string purpose)
    {
        IDisposable? taken = null;
        var stem = "";

        // The lock comes first, so that a kill leaves no folder without one.
        while (taken is null)
        {
            stem = $"flydiag-{purpose}-{Random.Shared.GetHexString(8, lowercase: true)}";
            taken = FileLock.TryTake(Path.Combine(Path.GetTempPath(), stem));
        }

        held = taken;
        Folder = Directory.CreateTempSubdirectory($"{stem}-").FullName;
    }

    public string Folder { get; }

    public void Dispose()
    {
        TemporaryFolder.Remove(Folder);
        held.Dispose();
    }

    private static void RemoveAbandoned()
    {
        var parent = Path.GetTempPath();
        var locks = Directory.Exists(parent) ? Directory.GetFiles(parent, $"flydiag-*{FileLock.Ending}") : [];
        foreach (var stem in locks.Select(Path.GetFileNameWithoutExtension).Where(name => Stem().IsMatch(name!)))
        {
            try
            {
                using var abandoned = FileLock.TryTake(Path.Combine(parent, stem!));
                if (abandoned is not null)
                {
                    Array.ForEach(Directory.GetDirectories(parent, $"{stem}-*"), TemporaryFolder.Remove);
                }
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // The lock is another user's, and so is the folder.
            }
        }
    }

    [GeneratedRegex("^flydiag-[a-z]+-[0-9a-f]{8}$")]
    private static partial Regex Stem();
}
