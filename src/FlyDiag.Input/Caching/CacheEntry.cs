using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace FlyDiag.Input.Caching;

/// <summary>
/// One folder of the cache, which nobody else can open until this is disposed. It either holds what was last sealed in
/// it, or is empty: what a killed command left, or what has been damaged since, is removed on opening.
/// </summary>
internal sealed class CacheEntry : IDisposable
{
    /// <summary>Every process that still reads an entry which it has closed shares this lock in it.</summary>
    private const string Readers = "readers";

    private static readonly ConcurrentDictionary<string, IDisposable> Kept = [];

    private readonly string path;
    private readonly IDisposable held;
    private readonly Action<long> onSealed;

    /// <param name="onSealed">Is told the whole size of the entry each time that it is sealed.</param>
    public CacheEntry(string path, IDisposable held, Action<long> onSealed)
    {
        (this.path, this.held, this.onSealed) = (path, held, onSealed);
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

    /// <summary>Nothing that was sealed is in the folder.</summary>
    public bool IsEmpty { get; private set; }

    /// <summary>Removes an entry whose lock the caller holds, unless some process still reads it.</summary>
    public static bool TryRemove(string path)
    {
        using (var unread = FileLock.TryTake(Path.Combine(path, Readers)))
        {
            if (unread is null)
            {
                return false;
            }
        }

        EntrySeal.Break(path);
        TemporaryFolder.Remove(path);
        return true;
    }

    /// <summary>
    /// Empties the entry. Its folder gets a new name, so that a build which has outlived its command cannot write there.
    /// </summary>
    [MemberNotNull(nameof(Folder))]
    public void StartAfresh()
    {
        Discard();
        Folder = Path.Combine(path, Random.Shared.GetHexString(8, lowercase: true));
        Directory.CreateDirectory(Folder);
        IsEmpty = true;
    }

    public void Discard()
    {
        if (!TryRemove(path))
        {
            Unseal();
        }
    }

    /// <summary>Call this before a change, so that an entry which is left half changed is not used.</summary>
    public void Unseal() => EntrySeal.Break(path);

    /// <summary>Records the files as they are now, which lets later commands use them.</summary>
    /// <param name="source">The entry is removed once this path, which it was made from, is gone.</param>
    public void Seal(string? source = null)
    {
        IsEmpty = false;
        onSealed(EntrySeal.Write(Folder, source).Bytes);
    }

    /// <summary>Keeps the files from being evicted after the entry is closed, until this process ends.</summary>
    public void KeepUntilExit() => Kept.GetOrAdd(Folder, _ => FileLock.Share(Path.Combine(path, Readers)));

    public void Dispose() => held.Dispose();
}
