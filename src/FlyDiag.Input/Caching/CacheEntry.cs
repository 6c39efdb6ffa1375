using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace FlyDiag.Input.Caching;

/// <summary>
/// One folder of the cache, which nobody else can open until this object is disposed. When it is opened, the folder
/// either holds the files that were last sealed in it, or is empty. Opening discards anything that a killed command
/// left unfinished, or that has been damaged since it was sealed.
/// </summary>
internal sealed class CacheEntry : IDisposable
{
    /// <summary>
    /// The name of a lock inside the entry. It is shared by every process that has closed the entry but still reads its
    /// files.
    /// </summary>
    private const string ReadersLockName = "readers";

    /// <summary>The shared locks that this process holds. They are never released before it ends.</summary>
    private static readonly ConcurrentDictionary<string, IDisposable> ReaderLocksByFolder = [];

    private readonly string path;
    private readonly IDisposable entryLock;
    private readonly Action<long> onSealed;

    /// <param name="entryLock">The lock on the entry, which is released when this object is disposed.</param>
    /// <param name="onSealed">Called with the total size of the entry, in bytes, each time that it is sealed.</param>
    public CacheEntry(string path, IDisposable entryLock, Action<long> onSealed)
    {
        (this.path, this.entryLock, this.onSealed) = (path, entryLock, onSealed);
        if (EntrySeal.Of(path) is { } seal && seal.Matches(path))
        {
            EntrySeal.MarkUsed(path);
            Folder = Path.Combine(path, seal.Content);
        }
        else
        {
            StartAfresh();
        }
    }

    public string Folder { get; private set; }

    /// <summary>Whether the folder is new and has not been sealed yet.</summary>
    public bool IsEmpty { get; private set; }

    /// <summary>
    /// Removes an entry whose lock the caller holds. Returns false, and removes nothing, if a process is still reading
    /// its files.
    /// </summary>
    public static bool TryRemove(string path)
    {
        using (var exclusiveLock = FileLock.TryTake(Path.Combine(path, ReadersLockName)))
        {
            if (exclusiveLock is null)
            {
                return false;
            }
        }

        EntrySeal.Delete(path);
        TemporaryFolder.Remove(path);
        return true;
    }

    /// <summary>
    /// Empties the entry. The folder gets a new name, so that a build which has outlived its command cannot write into
    /// it.
    /// </summary>
    [MemberNotNull(nameof(Folder))]
    public void StartAfresh()
    {
        Discard();
        Folder = Path.Combine(path, Random.Shared.GetHexString(8, lowercase: true));
        Directory.CreateDirectory(Folder);
        IsEmpty = true;
    }

    /// <summary>Removes the entry or, if a process is still reading its files, only removes its seal.</summary>
    public void Discard()
    {
        if (!TryRemove(path))
        {
            Unseal();
        }
    }

    /// <summary>
    /// Removes the seal. Call this before changing the files, so that a half-changed entry is never used.
    /// </summary>
    public void Unseal() => EntrySeal.Delete(path);

    /// <summary>Records the current state of the files, which allows later commands to use them.</summary>
    /// <param name="source">
    /// The path that the entry was made from, if any. A trim removes the entry once that path is gone.
    /// </param>
    public void Seal(string? source = null)
    {
        IsEmpty = false;
        onSealed(EntrySeal.Write(Folder, source).Bytes);
    }

    /// <summary>Keeps the files from being evicted after the entry is closed, until this process ends.</summary>
    public void KeepUntilExit() =>
        ReaderLocksByFolder.GetOrAdd(Folder, _ => FileLock.Share(Path.Combine(path, ReadersLockName)));

    public void Dispose() => entryLock.Dispose();
}
