using System.Text.RegularExpressions;

namespace FlyDiag.Cli.Tests.Snapshots;

public sealed partial class HelpSnapshots
{
    [Fact]
    public async Task Every_command_has_help_with_an_example()
    {
        using var folder = new ScratchFolder();
        var root = (await folder.FlydiagAsync("--help")).StandardOutput;
        var commands = CommandName().Matches(root.Split("Commands:")[1]).Select(match => match.Value).ToList();
        List<string> pages = [$"$ flydiag --help\n{root}"];

        Assert.Equal(16, commands.Count);
        foreach (var command in commands)
        {
            var help = (await folder.FlydiagAsync(command, "--help")).StandardOutput;
            Assert.Contains($"Example: flydiag {command}", help, StringComparison.Ordinal);
            pages.Add($"$ flydiag {command} --help\n{help}");
        }

        await Snapshot.MatchAsync("help", string.Concat(pages));
    }

    [GeneratedRegex(@"(?<=^  )[a-z]+", RegexOptions.Multiline)]
    private static partial Regex CommandName();
}
