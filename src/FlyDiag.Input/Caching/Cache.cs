using System.Collections.Concurrent;
using System.Text.RegularExpressions;

namespace FlyDiag.Input.Caching;

/// <summary>
/// Manages the files that are cached between commands: their folders, their locks and the limit on their total size. An
/// entry only saves time, so any entry can be deleted while no command is running.
/// </summary>
internal sealed partial class Cache(string root, long mostBytes = Cache.DefaultMaxBytes)
{
    private const long DefaultMaxBytes = 10L * 1024 * Limits.Megabyte;

    /// <summary>
    /// The suffix of every entry's folder. It distinguishes entries from a user's own files and from those of an
    /// earlier version of this tool, which may be in the same folder.
    /// </summary>
    private const string EntrySuffix = ".flydiag";

    /// <summary>
    /// The cache is trimmed when a command first adds something, and again whenever the command has added this fraction
    /// of the size limit.
    /// </summary>
    private const double ShareBetweenTrims = 0.01;

    private static readonly TimeSpan MaxUnusedAge = TimeSpan.FromDays(30);

    /// <summary>
    /// The files of an earlier version of this tool are removed only when they are this old, because that version may
    /// still be using newer ones.
    /// </summary>
    private static readonly TimeSpan MaxLegacyAge = TimeSpan.FromDays(1);

    /// <summary>The subfolders that only earlier versions of this tool use.</summary>
    private static readonly string[] LegacyFolders = ["counts", "installs"];

    private static readonly ConcurrentDictionary<string, Cache> ByRoot = [];

    private long bytesUntilTrim;

    /// <summary>The current user's cache. A process has one instance for each root folder.</summary>
    public static Cache OfUser => ByRoot.GetOrAdd(Path.GetFullPath(RootOfUser()), root => new Cache(root));

    public string Root => root;

    public string FolderOf(CacheKind kind) => Path.Combine(root, kind.ToString().ToLowerInvariant());

    /// <summary>Opens an entry, after waiting until nobody else has it open.</summary>
    public async Task<CacheEntry> OpenAsync(CacheKind kind, string name, CancellationToken cancellation)
    {
        var path = Path.Combine(FolderOf(kind), name + EntrySuffix);
        return new CacheEntry(path, await FileLock.TakeAsync(path, cancellation), TrimAfterAdding);
    }

    /// <summary>
    /// Opens the first numbered copy of an entry that nobody has open, so that two commands never wait for each other.
    /// </summary>
    public CacheEntry OpenIdle(CacheKind kind, string name)
    {
        for (var copy = 1; ; copy++)
        {
            var path = Path.Combine(FolderOf(kind), $"{name}-{copy}{EntrySuffix}");
            if (FileLock.TryTake(path) is { } entryLock)
            {
                return new CacheEntry(path, entryLock, TrimAfterAdding);
            }
        }
    }

    /// <summary>
    /// Returns the folder of an entry that is filled once and then only read. The entry is protected from eviction
    /// until this process ends.
    /// </summary>
    /// <param name="fill">Fills an empty folder. It is called if the entry is missing or damaged.</param>
    public async Task<string> GetAsync(
        CacheKind kind,
        string name,
        Func<string, Task> fill,
        CancellationToken cancellation
    )
    {
        using var entry = await OpenAsync(kind, name, cancellation);
        if (entry.IsEmpty)
        {
            try
            {
                await fill(entry.Folder);
            }
            catch
            {
                entry.Discard();
                throw;
            }

            entry.Seal();
        }

        entry.KeepUntilExit();
        return entry.Folder;
    }

    /// <summary>
    /// Removes the entries that are unfinished, expired or orphaned, and the old files of earlier versions. Then keeps
    /// each remaining entry that still fits within the size limit, starting with the most recently used.
    /// </summary>
    public void Trim()
    {
        var items = Enum.GetValues<CacheKind>()
            .Select(FolderOf)
            .Concat(LegacyFolders.Select(kind => Path.Combine(root, kind)))
            .Where(Directory.Exists)
            .SelectMany(folder => new DirectoryInfo(folder).GetFileSystemInfos())
            .ToList();
        var expiredLegacyItems = items
            .Where(item => LegacyName().IsMatch(item.Name))
            .Where(item => DateTime.UtcNow - item.LastWriteTimeUtc > MaxLegacyAge);
        foreach (var item in expiredLegacyItems)
        {
            Remove(item);
        }

        var entries = items
            .OfType<DirectoryInfo>()
            .Where(entry => entry.Extension == EntrySuffix)
            .Select(entry => (Path: entry.FullName, Seal: EntrySeal.Of(entry.FullName)))
            .OrderByDescending(entry => entry.Seal?.LastUsed);
        var keptBytes = 0L;
        foreach (var (path, seal) in entries)
        {
            var shouldKeep = seal is not null && IsStillUseful(seal) && keptBytes + seal.Bytes <= mostBytes;
            if (shouldKeep || !TryEvict(path, seal))
            {
                keptBytes += seal?.Bytes ?? 0;
            }
        }
    }

    private static bool IsStillUseful(EntrySeal seal) =>
        DateTime.UtcNow - seal.LastUsed < MaxUnusedAge && (seal.Source is null || Path.Exists(seal.Source));

    /// <summary>
    /// Removes an entry and returns true, unless a command has it open, has used it since its seal was read, or is
    /// still reading its files.
    /// </summary>
    private static bool TryEvict(string path, EntrySeal? expectedSeal)
    {
        using var entryLock = FileLock.TryTake(path);
        return entryLock is not null && EntrySeal.Of(path) == expectedSeal && CacheEntry.TryRemove(path);
    }

    private static void Remove(FileSystemInfo item)
    {
        try
        {
            if (item is DirectoryInfo folder)
            {
                folder.Delete(recursive: true);
                return;
            }

            item.Delete();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The next trim tries to remove the item again.
        }
    }

    private static string RootOfUser()
    {
        if (Environment.GetEnvironmentVariable("FLYDIAG_CACHE") is { Length: > 0 } chosen)
        {
            return chosen;
        }

        if (Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } caches)
        {
            return Path.Combine(caches, "flydiag");
        }

        if (OperatingSystem.IsWindows())
        {
            return Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData), "flydiag");
        }

        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        return Path.Combine(home.Length > 0 ? Path.Combine(home, ".cache") : Path.GetTempPath(), "flydiag");
    }

    /// <summary>
    /// Matches the names that earlier versions of this tool gave to their files and folders in the cache.
    /// </summary>
    [GeneratedRegex(
        @"^((jvm-agent-|server-)?([0-9a-f]{12}|[0-9a-f]{16}|[0-9a-f]{32})|compiler-2\.3\.21)(\.(lock|json|dll|functions|draft))?$"
    )]
    private static partial Regex LegacyName();

    private void TrimAfterAdding(long bytes)
    {
        if (Interlocked.Add(ref bytesUntilTrim, -bytes) <= 0)
        {
            Interlocked.Exchange(ref bytesUntilTrim, (long)(ShareBetweenTrims * mostBytes));
            Trim();
        }
    }
}
