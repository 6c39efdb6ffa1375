using System.Text.Json.Nodes;
using FlyDiag.Cli.Output;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Cli.Tests.Snapshots;

public sealed class RunSnapshots
{
    [Fact]
    public Task Three_subjects() => MatchAsync("subjects", "format-1-measured");

    [Fact]
    public Task A_case_that_crashed() => MatchAsync("crash", "format-1");

    /// <summary>A store finds a run only in the folders that its commit and its id name.</summary>
    internal static Run Load(string fixture)
    {
        using var folder = new ScratchFolder();
        var head = JsonNode.Parse(File.ReadAllText(Snapshot.Fixture($"{fixture}/run.json")));
        var commit = (string)head["commit"]["id"];
        foreach (var file in Directory.GetFiles(Snapshot.Fixture(fixture)))
        {
            folder.Write($"runs/{commit}/{head["id"]}/{Path.GetFileName(file)}", File.ReadAllText(file));
        }

        return Assert.Single(new RunStore(folder.Root, Assert.Fail).Load(commit));
    }

    private static Task MatchAsync(string name, string fixture)
    {
        var run = Load(fixture);
        return Snapshot.MatchAsync(
            $"run.{name}",
            Snapshot.Drawn(console => RunTable.Print(run, console))
                + Snapshot.Printed(() => RunTable.PrintFailures(run)),
            json: Snapshot.Printed(() => Terminal.Json(RunTable.Json(run, "reports/commit.html")))
        );
    }
}
