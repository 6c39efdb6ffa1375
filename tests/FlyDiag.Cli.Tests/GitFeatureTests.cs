using System.Text.RegularExpressions;
using FlyDiag.Measuring.Processes;

namespace FlyDiag.Cli.Tests;

/// <summary>Git LFS and reftables. The build fails on purpose once it has shown what it sees.</summary>
[Trait("Category", "Slow")]
public sealed class GitFeatureTests : IDisposable
{
    private static readonly bool IsCi = Environment.GetEnvironmentVariable("CI") == "true";

    private readonly ScriptedProject project = new();
    private readonly ScratchFolder home = new();

    public GitFeatureTests()
    {
        var config = project.Folder.PathOf("flydiag.toml");
        var build = "echo saw $(cat script.txt) at $(git describe --tags --abbrev=0); false";
        File.WriteAllText(config, Regex.Replace(File.ReadAllText(config), "build = .*", _ => $"build = '{build}'"));
        project.Folder.Environment["GIT_CONFIG_GLOBAL"] = home.Write("gitconfig", "");
        project.Folder.Environment["GIT_CONFIG_NOSYSTEM"] = "1";
    }

    public void Dispose()
    {
        project.Dispose();
        home.Dispose();
    }

    [SkippableFact]
    public async Task A_build_gets_the_real_files_where_LFS_is_installed_in_the_repository_alone()
    {
        await CommitWithLfsAsync("--local");

        AssertSawBoth((await project.Folder.FlydiagAsync("compare", "HEAD^", "HEAD")).StandardError);
    }

    [SkippableFact]
    public async Task A_fresh_clone_fetches_the_files_of_LFS_or_says_why_it_has_none()
    {
        await CommitWithLfsAsync();
        using var clone = await project.CloneAsync();
        foreach (var (name, value) in project.Folder.Environment)
        {
            clone.Environment[name] = value;
        }

        clone.Environment["GIT_LFS_SKIP_SMUDGE"] = "1";
        var skipped = await clone.FlydiagAsync("compare", "HEAD^", "HEAD");
        clone.Environment.Remove("GIT_LFS_SKIP_SMUDGE");
        await clone.RunAsync("git", "remote", "set-url", "origin", $"file://{home.PathOf("gone")}");
        var offline = await clone.FlydiagAsync("compare", "HEAD^", "HEAD");
        await clone.RunAsync("git", "remote", "set-url", "origin", $"file://{project.Folder.Root}");
        var online = await clone.FlydiagAsync("compare", "HEAD^", "HEAD");

        Assert.Contains("script.txt is a pointer of Git LFS", skipped.StandardError);
        Assert.Equal(2, offline.ExitCode);
        Assert.Contains("could not all be read or fetched", offline.StandardError);
        AssertSawBoth(online.StandardError);
    }

    [SkippableFact]
    public async Task A_build_sees_the_tags_where_new_repositories_get_reftables()
    {
        await CommitAsync();
        var tools = Checkout.PathOf("tests/.tools/conda/bin");
        project.Folder.Environment["PATH"] = $"{tools}:{Environment.GetEnvironmentVariable("PATH")}";
        project.Folder.Environment["GIT_DEFAULT_REF_FORMAT"] = "reftable";
        await project.Folder.RunAsync("sh", "-c", "git init --quiet \"$0\"", home.PathOf("trial"));
        var hasReftables = Directory.Exists(home.PathOf("trial/.git/reftable"));
        Skip.If(!hasReftables && !IsCi, "git is older than 2.45");

        var result = await project.Folder.FlydiagAsync("compare", "HEAD^", "HEAD");

        Assert.True(hasReftables);
        AssertSawBoth(result.StandardError);
    }

    private static void AssertSawBoth(string output)
    {
        Assert.True(output.Contains("saw old at v1.0", StringComparison.Ordinal), output);
        Assert.Contains("saw new at v1.0", output);
    }

    private async Task CommitWithLfsAsync(params string[] scope)
    {
        Skip.If(ProgramPath.Find("git-lfs", home.Root) is null && !IsCi, "Git LFS is not installed");
        await project.GitAsync("init", "--quiet", "--initial-branch=main");
        await project.GitAsync(["lfs", "install", .. scope]);
        await project.GitAsync("lfs", "track", "script.txt");
        await CommitAsync();
    }

    private async Task CommitAsync()
    {
        await project.CommitAsync("old");
        await project.GitAsync("tag", "v1.0");
        await project.CommitAsync("new");
    }
}
