using System.Text.RegularExpressions;
using FlyDiag.Input.Caching;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Git;
using FlyDiag.Workflows.Revisions;

namespace FlyDiag.Cli.Tests;

/// <summary>
/// Git as CI has it. The build fails on purpose once it has shown what it sees, so that nothing is sampled.
/// </summary>
public sealed class CloneTests : IDisposable
{
    private readonly ScriptedProject project = new();

    public CloneTests()
    {
        var config = project.Folder.PathOf("flydiag.toml");
        var build = "echo saw $(cat script.txt) at $(git describe --tags --abbrev=0); false";
        File.WriteAllText(config, Regex.Replace(File.ReadAllText(config), "build = .*", _ => $"build = '{build}'"));
    }

    public void Dispose() => project.Dispose();

    [Theory]
    [InlineData("--no-hardlinks", "main")]
    [InlineData("--filter=blob:none", "HEAD~2")]
    [InlineData("--filter=tree:0", "main")]
    [InlineData("--depth=1", "HEAD~2")]
    [InlineData("--depth=1", "main")]
    [InlineData("--depth=2", "HEAD^", "between")]
    public async Task A_build_sees_the_files_and_the_tags_and_the_clone_is_not_written_to(
        string option,
        string revision,
        string atBase = "old"
    )
    {
        await CommitTopicAsync();
        using var clone = await project.CloneAsync(option);
        var before = FilesOf(clone);

        var result = await clone.FlydiagAsync("compare", revision, "HEAD");

        Assert.True(result.ExitCode == 3, result.StandardError);
        Assert.Contains($"saw {atBase} at v1.0", result.StandardError, StringComparison.Ordinal);
        Assert.Contains("saw new at v1.0", result.StandardError, StringComparison.Ordinal);
        Assert.Equal(before, FilesOf(clone));
    }

    [Theory]
    [InlineData("--filter=blob:none", "could not all be read or fetched")]
    [InlineData("--depth=1", "shallow, and its history could not be fetched")]
    public async Task What_cannot_be_fetched_is_named_and_not_cached(string option, string cause)
    {
        await CommitTopicAsync();
        using var clone = await project.CloneAsync(option);
        await clone.RunAsync("git", "remote", "set-url", "origin", "/nowhere");

        var offline = await clone.FlydiagAsync("compare", "HEAD~2", "HEAD");
        await clone.RunAsync("git", "remote", "set-url", "origin", $"file://{project.Folder.Root}");
        var online = await clone.FlydiagAsync("compare", "HEAD~2", "HEAD");

        Assert.Equal(2, offline.ExitCode);
        Assert.Contains(cause, offline.StandardError, StringComparison.Ordinal);
        Assert.Contains("saw old", online.StandardError, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("script.txt", null)]
    [InlineData("script.txt", "changed")]
    [InlineData("built.txt", null)]
    [InlineData(".git/flydiag.json", "{}")]
    [InlineData(".git/index", "cut short")]
    public async Task A_cached_tree_whose_files_have_changed_is_made_afresh(string name, string? text)
    {
        var commit = new CommitInfo { Id = await project.CommitAsync("old") };
        var user = CachedTreeTests.CheckoutOf(project.Folder.Root);
        var root = await OpenAsync();
        File.WriteAllText(Path.Combine(root, "cache-of-the-server"), "");
        Assert.Equal(root, await OpenAsync());

        File.Delete(Path.Combine(root, name));
        if (text is not null)
        {
            File.WriteAllText(Path.Combine(root, name), text);
        }

        Assert.NotEqual(root, await OpenAsync());

        async Task<string> OpenAsync()
        {
            var remote = new RemoteCopy(user.Repository, user.Context.Progress);
            var cache = new Cache(project.Folder.Environment["FLYDIAG_CACHE"]);
            using var tree = await WorkTree.OpenAsync(
                cache,
                user,
                remote,
                commit,
                new BuildTerms("", default),
                default
            );
            if (!tree.Record.HasOutput)
            {
                tree.BeginStep();
                File.WriteAllText(Path.Combine(tree.Root, "built.txt"), "");
                tree.FinishStep("build");
            }

            return tree.Root;
        }
    }

    [Fact]
    public async Task Gits_refusal_is_shown()
    {
        await project.CommitAsync("old");
        project.Folder.Environment["GIT_TEST_ASSUME_DIFFERENT_OWNER"] = "1";
        project.Folder.Environment["GIT_CONFIG_GLOBAL"] = project.Folder.Environment["GIT_CONFIG_SYSTEM"] = "/dev/null";

        var result = await project.Folder.FlydiagAsync("compare", "HEAD");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("safe.directory", result.StandardError, StringComparison.Ordinal);
    }

    private async Task CommitTopicAsync()
    {
        await project.CommitAsync("old");
        await project.GitAsync("tag", "--annotate", "v1.0", "--message", "v1.0");
        await project.GitAsync("checkout", "--quiet", "-b", "topic");
        await project.CommitAsync("between");
        await project.CommitAsync("new");
    }

    private static List<(string, DateTime)> FilesOf(ScratchFolder clone) =>
        [
            .. Directory
                .GetFiles(clone.PathOf(".git"), "*", SearchOption.AllDirectories)
                .Order()
                .Select(path => (path, File.GetLastWriteTimeUtc(path))),
        ];
}
