using System.Collections.Concurrent;
using System.Text.RegularExpressions;

namespace FlyDiag.Input.Caching;

/// <summary>
/// Owns everything that is kept between commands: the folders, their locks, and the limit on their size. An entry only
/// saves time, so any of them can be deleted while no command runs.
/// </summary>
internal sealed partial class Cache(string root, long mostBytes = Cache.UsualBytes)
{
    private const long UsualBytes = 10L * 1024 * Limits.Megabyte;

    /// <summary>
    /// The cache's folder may also hold a user's own files, or an earlier version's, and none has this ending.
    /// </summary>
    private const string EntryEnding = ".flydiag";

    /// <summary>
    /// The size is checked when a command first adds something, and again after this share of the limit.
    /// </summary>
    private const double ShareBetweenTrims = 0.01;

    private static readonly TimeSpan LongestUnused = TimeSpan.FromDays(30);

    /// <summary>An earlier version of this tool may still be using what it has written more recently.</summary>
    private static readonly TimeSpan EarlierLayoutsKept = TimeSpan.FromDays(1);

    private static readonly string[] EarlierKinds = ["counts", "installs"];

    private static readonly ConcurrentDictionary<string, Cache> ByRoot = [];

    private long bytesUntilTrim;

    public static Cache OfUser => ByRoot.GetOrAdd(Path.GetFullPath(RootOfUser()), root => new Cache(root));

    public string Root => root;

    public string FolderOf(CacheKind kind) => Path.Combine(root, kind.ToString().ToLowerInvariant());

    /// <summary>Waits until nobody else has the entry open.</summary>
    public async Task<CacheEntry> OpenAsync(CacheKind kind, string name, CancellationToken cancellation)
    {
        var path = Path.Combine(FolderOf(kind), name + EntryEnding);
        return new CacheEntry(path, await FileLock.TakeAsync(path, cancellation), TrimAfterAdding);
    }

    /// <summary>
    /// Opens the first entry of this name that nobody has open, so that two commands never wait for each other.
    /// </summary>
    public CacheEntry OpenIdle(CacheKind kind, string name)
    {
        for (var copy = 1; ; copy++)
        {
            var path = Path.Combine(FolderOf(kind), $"{name}-{copy}{EntryEnding}");
            if (FileLock.TryTake(path) is { } held)
            {
                return new CacheEntry(path, held, TrimAfterAdding);
            }
        }
    }

    /// <summary>Gives the folder of an entry that is made once, and keeps it until this process ends.</summary>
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
    /// Removes what is of no more use. Of the rest it keeps, from the last used on, whatever still fits.
    /// </summary>
    public void Trim()
    {
        var all = Enum.GetValues<CacheKind>()
            .Select(FolderOf)
            .Concat(EarlierKinds.Select(kind => Path.Combine(root, kind)))
            .Where(Directory.Exists)
            .SelectMany(folder => new DirectoryInfo(folder).GetFileSystemInfos())
            .ToList();
        var ofEarlierVersions = all.Where(item => EarlierName().IsMatch(item.Name));
        foreach (
            var item in ofEarlierVersions.Where(item => DateTime.UtcNow - item.LastWriteTimeUtc > EarlierLayoutsKept)
        )
        {
            Remove(item);
        }

        var entries = all.OfType<DirectoryInfo>()
            .Where(entry => entry.Extension == EntryEnding)
            .Select(entry => (Path: entry.FullName, Seal: EntrySeal.Of(entry.FullName)))
            .OrderByDescending(entry => entry.Seal?.LastUsed);
        var keptBytes = 0L;
        foreach (var (path, seal) in entries)
        {
            var isWanted = seal is not null && IsOfUse(seal) && keptBytes + seal.Bytes <= mostBytes;
            if (isWanted || !TryEvict(path, seal))
            {
                keptBytes += seal?.Bytes ?? 0;
            }
        }
    }

    private static bool IsOfUse(EntrySeal seal) =>
        DateTime.UtcNow - seal.LastUsed < LongestUnused && (seal.Source is null || Path.Exists(seal.Source));

    /// <summary>
    /// An entry stays if some command has it open, has used it since it was judged, or still needs it.
    /// </summary>
    private static bool TryEvict(string path, EntrySeal? judged)
    {
        using var held = FileLock.TryTake(path);
        return held is not null && EntrySeal.Of(path) == judged && CacheEntry.TryRemove(path);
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
            // The next trim tries again.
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

    [GeneratedRegex(
        @"^((jvm-agent-|server-)?([0-9a-f]{12}|[0-9a-f]{16}|[0-9a-f]{32})|compiler-2\.3\.21)(\.(lock|json|dll|functions|draft))?$"
    )]
    private static partial Regex EarlierName();

    private void TrimAfterAdding(long bytes)
    {
        if (Interlocked.Add(ref bytesUntilTrim, -bytes) <= 0)
        {
            Interlocked.Exchange(ref bytesUntilTrim, (long)(ShareBetweenTrims * mostBytes));
            Trim();
        }
    }
}
