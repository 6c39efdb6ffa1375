using FlyDiag.Input;
using FlyDiag.Input.Caching;

namespace FlyDiag.Cli.Tests;

/// <summary>What the cache keeps, repairs and removes.</summary>
public sealed class CacheTests : IDisposable
{
    private const int EntryBytes = 1000;

    private readonly ScratchFolder folder = new();

    private Cache RoomForTwo => new(folder.PathOf("cache"), mostBytes: 2 * EntryBytes);

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task One_limit_holds_for_all_kinds_and_what_was_used_longest_ago_goes_first()
    {
        var tree = await FillAsync(CacheKind.Worktrees, "a");
        var release = await FillAsync(CacheKind.Releases, "b");
        await FillAsync(CacheKind.Worktrees, "a");

        var assembly = await FillAsync(CacheKind.Rewritten, "c");

        Assert.Equal([true, false, true], new[] { tree, release, assembly }.Select(Directory.Exists));
    }

    [Fact]
    public async Task What_is_open_or_still_read_stays_whatever_the_limit()
    {
        var (opened, idle) = (await FillAsync(CacheKind.Worktrees, "a"), await FillAsync(CacheKind.Worktrees, "b"));
        using var open = await RoomForTwo.OpenAsync(CacheKind.Worktrees, "a", default);
        var read = await RoomForTwo.GetAsync(CacheKind.Kotlin, "c", _ => Task.CompletedTask, default);

        new Cache(RoomForTwo.Root, mostBytes: -1).Trim();

        Assert.Equal([true, false, true], new[] { opened, idle, read }.Select(Directory.Exists));
    }

    [Theory]
    [InlineData("data", null)]
    [InlineData("data", "cut short")]
    [InlineData("../seal.json", "")]
    [InlineData("../seal.json", """{"Content": "..", "Bytes": 0, "Source": null}""")]
    [InlineData("../files.json", "[null]")]
    [InlineData("../files.json", null)]
    public async Task A_damaged_entry_is_emptied_and_a_new_file_is_no_damage(string name, string? text)
    {
        var content = await FillAsync(CacheKind.Releases, "a");
        File.WriteAllText(Path.Combine(content, "cache-of-the-server"), "");
        Assert.Equal(content, await FillAsync(CacheKind.Releases, "a"));

        File.Delete(Path.Combine(content, name));
        if (text is not null)
        {
            File.WriteAllText(Path.Combine(content, name), text);
        }

        using var entry = await RoomForTwo.OpenAsync(CacheKind.Releases, "a", default);
        Assert.True(entry.IsEmpty);
        Assert.Empty(Directory.GetFileSystemEntries(entry.Folder));
        Assert.False(Directory.Exists(content));
    }

    [Fact]
    public async Task What_killed_commands_deleted_clones_and_earlier_versions_left_is_removed()
    {
        var clone = folder.Write("clone/file", "");
        var ofClone = await FillAsync(CacheKind.Worktrees, "a", source: clone);
        var killed = await RoomForTwo.OpenAsync(CacheKind.Releases, "b", default);
        killed.Dispose();
        File.Delete(clone);
        string[] others =
        [
            "cache/counts/0123456789ab.json",
            "cache/counts/ba9876543210.json",
            "cache/projects/mine.txt",
        ];
        others = Array.ConvertAll(others, name => folder.Write(name, ""));
        Array.ForEach([others[0], others[2]], path => File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddDays(-2)));

        RoomForTwo.Trim();

        Assert.DoesNotContain([ofClone, killed.Folder], Directory.Exists);
        Assert.Equal([false, true, true], others.Select(File.Exists));
    }

    [Fact]
    public async Task A_lock_has_one_holder_at_a_time_and_leaves_no_file()
    {
        var (holders, mostHolders) = (0, 0);

        await Parallel.ForAsync(0, 2000, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (_, _) =>
        {
            using var held = FileLock.TryTake(folder.PathOf("entry"));
            if (held is not null)
            {
                mostHolders = Math.Max(mostHolders, Interlocked.Increment(ref holders));
                await Task.Yield();
                Interlocked.Decrement(ref holders);
            }
        });

        Assert.Equal(1, mostHolders);
        (await FileLock.TakeAsync(folder.PathOf("entry"), default)).Dispose();
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }

    /// <summary>Fills an entry unless it is there, and gives its folder.</summary>
    private async Task<string> FillAsync(CacheKind kind, string name, string source = null)
    {
        // File times move in steps of some milliseconds, and the order of use is read from them.
        await Task.Delay(20);
        using var entry = await RoomForTwo.OpenAsync(kind, name, default);
        if (entry.IsEmpty)
        {
            File.WriteAllBytes(Path.Combine(entry.Folder, "data"), new byte[EntryBytes]);
            entry.Seal(source);
        }

        return entry.Folder;
    }
}
