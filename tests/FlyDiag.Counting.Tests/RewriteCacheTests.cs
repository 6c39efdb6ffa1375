using FlyDiag.Counting.DotNet;
using FlyDiag.Input.Caching;

namespace FlyDiag.Counting.Tests;

public sealed class RewriteCacheTests : IDisposable
{
    private static readonly string Other = Scripted.Command()[1];

    private readonly ScratchFolder folder = new();
    private int rewrites;

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task One_content_is_rewritten_once_whoever_asks_and_wherever_it_lies()
    {
        var moved = DotNetLaunch.CopyProgram(DotNetLaunch.Server, folder.PathOf("moved"));

        var copies = await Task.WhenAll(new[] { DotNetLaunch.Server, moved, moved }.Select(CopyAsync));

        Assert.Equal(1, rewrites);
        Assert.All(copies, copy => Assert.Equal(copies[0], copy));

        File.Copy(Other, moved, overwrite: true);
        Assert.NotEqual(copies[0], await CopyAsync(moved));
        Assert.Equal(2, rewrites);
    }

    [Fact]
    public async Task A_copy_that_was_cut_short_is_made_again()
    {
        var whole = await CopyAsync(Other);
        var kept = Directory.GetFiles(folder.PathOf("cache"), "*.dll", SearchOption.AllDirectories).Single();
        File.WriteAllBytes(kept, whole[..2000]);

        Assert.Equal(whole.Length, (await CopyAsync(Other)).Length);
        Assert.Equal(2, rewrites);
    }

    [Fact]
    public async Task A_damaged_assembly_is_named()
    {
        var damaged = folder.PathOf("damaged.dll");
        File.WriteAllBytes(damaged, File.ReadAllBytes(Other)[..2000]);

        var fault = await Assert.ThrowsAsync<CountingException>(() => CopyAsync(damaged));

        Assert.StartsWith($"{damaged} cannot be rewritten", fault.Message, StringComparison.Ordinal);
    }

    /// <summary>Each with a cache object of its own, as separate processes have.</summary>
    private async Task<byte[]> CopyAsync(string assembly)
    {
        var target = folder.PathOf(Path.GetRandomFileName());
        await new RewriteCache(new Cache(folder.PathOf("cache"))).CopyAsync(
            assembly,
            target,
            isLibrary: false,
            () => Interlocked.Increment(ref rewrites),
            default
        );
        return File.ReadAllBytes(target);
    }
}
