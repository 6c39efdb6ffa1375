using System.Text.Json.Nodes;
using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

/// <summary>
/// Runs each measuring command without <c>--measure</c>, as a user does. Most other tests take only times or only
/// counts. <see cref="WorkTests"/> has the test for <c>compare</c>.
/// </summary>
public sealed class DefaultMeasureTests : IDisposable
{
    private const string Quick = "wait=2";
    private const string SlowAndBusy = "wait=50 extra=50";
    private static readonly string[] Briefly = ["--filter", EditCase, "--launches", "1", "--rounds", "4"];

    private readonly ScriptedProject project = OnNode("gate = ['total']");

    public void Dispose() => project.Dispose();

    [SkippableFact]
    public async Task A_run_times_a_configured_server_and_does_not_count_it()
    {
        await project.CommitAsync(SlowAndBusy);

        var result = (await project.JsonAsync(0, ["run", .. Briefly]))["results"][0];

        Assert.InRange((double)result["total_ms"]["median"], 50, 10_000);
        Assert.Null(result["metrics"]?["work"]);
    }

    [SkippableFact]
    public async Task A_bisection_names_the_commit()
    {
        var good = await project.CommitAsync(Quick);
        var culprit = await project.CommitAsync(SlowAndBusy);

        var result = await project.Folder.FlydiagAsync("bisect", good, "HEAD", "--filter", EditCase, "--no-profile");

        Assert.Equal(1, result.ExitCode);
        Assert.StartsWith($"This commit is to blame:\n  {culprit}", result.StandardOutput);
    }

    [SkippableFact]
    public async Task A_backfill_stores_times_and_counts_and_a_night_goes_on_from_it()
    {
        await project.CommitAsync(Quick);
        var filled = await project.JsonAsync(0, ["backfill", "HEAD", .. Briefly]);
        var culprit = await project.CommitAsync(SlowAndBusy);

        var night = await project.JsonAsync(1, ["nightly", "--no-profile", .. Briefly]);

        var stored = filled["runs"].AsArray().SelectMany(run => run["results"].AsArray()).ToList();
        Assert.Contains(stored, result => result["total_ms"] is not null);
        Assert.Contains(stored, result => result["metrics"]?["work"] is not null);
        Assert.Equal(culprit, CulpritOf(night, "total"));
        Assert.Equal(culprit, CulpritOf(night, "work"));
    }

    private static string CulpritOf(JsonNode night, string metric) =>
        (string)night["changes"].AsArray().First(change => (string)change["metric"] == metric)["culprit"];
}
