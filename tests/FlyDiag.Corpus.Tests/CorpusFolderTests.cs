using FlyDiag.Input;

namespace FlyDiag.Corpus.Tests;

public sealed class CorpusFolderTests
{
    [Fact]
    public void The_generators_produce_the_committed_manifest_and_files() =>
        Assert.Empty(new CorpusFolder(Checkout.PathOf("corpus")).Differences());

    [Fact]
    public void Changed_and_missing_files_are_named()
    {
        using var scratch = new ScratchFolder();
        var folder = new CorpusFolder(scratch.Root);
        folder.Write(includeLarge: false);
        File.Delete(scratch.PathOf("c/deep-100.c"));
        scratch.Write(
            "csharp/plain-100.cs",
            File.ReadAllText(scratch.PathOf("csharp/plain-100.cs")).Replace("Linq", "LINQ", StringComparison.Ordinal)
        );
        scratch.Write("python/plain-1000.py", "stale");

        Assert.Equal(
            ["csharp/plain-100.cs differs", "python/plain-1000.py differs", "c/deep-100.c is missing"],
            folder.Differences()
        );
    }

    [Theory]
    [InlineData("csharp/plain-100.cs")]
    [InlineData("manifest.json")]
    public void A_folder_of_other_files_is_left_alone(string path)
    {
        using var scratch = new ScratchFolder();
        var own = scratch.Write(path, "{}");

        Assert.Throws<InputException>(() => new CorpusFolder(scratch.Root).Write(includeLarge: false));
        Assert.Equal("{}", File.ReadAllText(own));
    }
}
