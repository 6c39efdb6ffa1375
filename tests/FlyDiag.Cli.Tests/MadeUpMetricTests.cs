using FlyDiag.Results.Metrics;
using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

/// <summary>A metric that the product knows nothing of: how long the rest follows the first diagnostic.</summary>
internal sealed class Lag : MetricDefinition
{
    public override string Name => "lag";

    public override string Title => "Lag of the rest";

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side) =>
        ReadingPerSample(side, sample => sample.TotalMs - sample.FirstMs);
}

public sealed class MadeUpMetricTests
{
    [Fact]
    public async Task One_class_is_stored_judged_gated_bisected_exported_detected_and_charted()
    {
        using var project = new ScriptedProject("gate = ['lag']\nthresholds = { lag = 50 }");
        project.Folder.Environment["DOTNET_STARTUP_HOOKS"] = typeof(Lag).Assembly.Location;
        string[] night =
        [
            "nightly",
            "--filter",
            EditCase,
            "--launches",
            "1",
            "--rounds",
            "4",
            "--threshold",
            "50",
            "--no-profile",
        ];
        await project.CommitAsync("done=0 first=60 total=80");
        await project.JsonAsync(0, night);
        var culprit = await project.CommitAsync("done=0 first=1 total=80", "Show the first sooner");
        var newest = await project.CommitAsync("done=0 first=1 total=80");

        var told = await project.JsonAsync(1, night);
        var csv = await project.Folder.FlydiagAsync("export", "--format", "csv");
        var bencher = await project.Folder.FlydiagAsync("export", "--format", "bencher");
        var detected = await project.Folder.FlydiagAsync("detect", "--json");
        var picture = await project.Folder.FlydiagAsync("report", "--series", EditCase);

        var change = Assert.Single(told["changes"].AsArray(), one =>
            (string)one["verdict"] == "slower" && (bool)one["gated"]
        );
        Assert.Equal(("lag", culprit), ((string)change["metric"], (string)change["culprit"]));
        Assert.InRange((double)change["ratio"]["median"], 2, 8);
        var stored = Directory.GetFiles(
            project.Folder.PathOf($"reports/runs/{newest}"),
            "run.json",
            SearchOption.AllDirectories
        );
        Assert.Contains("\"lag\":{\"median\":", File.ReadAllText(Assert.Single(stored)));
        var rows = csv.StandardOutput.Trim().Split('\n').Select(line => line.Trim().Split(',')[^1]).ToList();
        Assert.Equal("lag_ms", rows[0]);
        Assert.Equal((double)told["run"]["results"][0]["metrics"]["lag"]["median"], double.Parse(rows[^1], null));
        Assert.Contains($"{EditCase} lag\"", bencher.StandardOutput);
        Assert.Contains($"{EditCase} lag (", detected.StandardOutput);
        Assert.Contains("Lag of the rest", File.ReadAllText(picture.StandardOutput.Trim()));
        Assert.Contains("\"words\":\"Lag of the rest\"", File.ReadAllText(project.Folder.PathOf("reports/index.html")));
        Assert.Contains(
            "Lag of the rest",
            File.ReadAllText(project.Folder.PathOf($"reports/commits/{newest}/index.html"))
        );
    }
}
