namespace FlyDiag.Cli.Tests;

public sealed class UsageTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("run --fast", "unknown option '--fast'")]
    [InlineData("compare --fast", "unknown option '--fast'")]
    [InlineData("walk", "unknown command 'walk'")]
    [InlineData("run --filter nothing*", "no case matches 'nothing*'")]
    [InlineData("run --subject nobody", "no subject matches 'nobody'")]
    [InlineData("run --config absent.toml", "absent.toml: no such file")]
    [InlineData("run --project absent.csproj", "absent.csproj: no such file")]
    [InlineData("run --shard 3/2", "--shard must be I/N")]
    [InlineData("run --preset slow", "'slow'")]
    [InlineData("run --rounds 0", "--rounds must be a whole number from 1")]
    [InlineData("compare HEAD --threshold much", "--threshold must be a number above 0")]
    [InlineData("compare HEAD", "is not in a git repository")]
    [InlineData("profile csharp/plain/*", "one subject on one case")]
    [InlineData("init --language python", "needs both a language and a command")]
    [InlineData("init absent.css -- server", "absent.css: no such file")]
    [InlineData("run --scenario paste", "there is no scenario 'paste'")]
    [InlineData("compare HEAD --gate disk", "--gate: there is no metric 'disk'; there are first, total,")]
    public async Task A_mistake_gets_one_line_and_exit_2(string arguments, string cause)
    {
        var result = await folder.FlydiagAsync(arguments.Split(' '));

        Assert.Equal((2, ""), (result.ExitCode, result.StandardOutput));
        Assert.Contains(cause, Assert.Single(result.StandardError.TrimEnd().Split('\n')), StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }

    [Fact]
    public async Task Init_writes_any_command_as_it_was_given_and_never_overwrites()
    {
        string[] command = ["my \"server\"", @"C:\é😀", "--stdio"];

        Assert.Equal(0, (await folder.FlydiagAsync(["init", "--language", "python", "--", .. command])).ExitCode);
        var second = await folder.FlydiagAsync("init");

        Assert.Equal(2, second.ExitCode);
        Assert.Equal(
            command,
            Assert.Single(Configuration.ConfigReader.Read(folder.PathOf("flydiag.toml")).Subjects).Command
        );
    }
}
