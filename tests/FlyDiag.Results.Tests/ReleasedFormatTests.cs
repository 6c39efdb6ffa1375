using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Results.Importing;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Results.Tests;

/// <summary>Against what released versions have written.</summary>
public sealed class ReleasedFormatTests
{
    private static readonly string Fixtures = Checkout.PathOf("tests/FlyDiag.Results.Tests/Fixtures");

    [Theory]
    [InlineData("format-1-nights", "rulings", typeof(Ruling[]))]
    [InlineData("format-1-checks", "rulings", typeof(Ruling[]))]
    [InlineData("format-1-pairs", "rulings", typeof(Ruling[]))]
    [InlineData("format-1-checks", "comparisons/dfa93d3b-1e35d5d2/20261221T091443Z-5e11272a", typeof(Comparison))]
    public void The_first_formats_types_hold_every_value_of_its_files(string sample, string folder, Type type) =>
        AssertWhole(
            $"{sample}/{folder}",
            Directory
                .GetFiles(Path.Combine(Fixtures, sample, folder), "*.json")
                .Select(file => JsonSerializer.Deserialize(File.ReadAllText(file), type, ComparisonJson.Options))
        );

    [Theory]
    [InlineData("format-1-checks")]
    [InlineData("format-1-metrics")]
    [InlineData("format-1-pairs")]
    public void Checks_open_whole(string sample) =>
        AssertWhole($"{sample}/rulings/checks", new CheckpointStore(StoreOf(sample)).Load().Checkpoints);

    /// <summary>Its server kept 300,000 bytes for each of 320 edits, in each of two launches.</summary>
    [Fact]
    public void A_soak_opens_with_its_metrics_and_readings()
    {
        var store = StoreOf("format-1-metrics");

        var result = Assert.Single(Assert.Single(store.Load(Assert.Single(store.Commits()))).Results);

        Assert.Equal(300_000, result.Metrics["leak"].Median, tolerance: 15_000);
        Assert.Equal(640, result.Samples.Count(one => !one.Warmup && one.Readings["resident_bytes"] > 0));
    }

    [Theory]
    [InlineData("format-1-checks", 1)]
    [InlineData("format-1-metrics", 1)]
    [InlineData("format-1-pairs", 2)]
    public void A_comparison_opens_whole(string sample, int count)
    {
        var comparisons = new ComparisonStore(StoreOf(sample));
        var all = comparisons.Folders().ConvertAll(comparisons.Read);

        Assert.Equal(count, all.Count);
        Assert.All(all, stored => AssertWhole($"{sample}/{stored.Folder}", [stored.Comparison], "comparison.json"));
    }

    [Fact]
    public void The_pairs_of_a_comparison_open_whole()
    {
        var comparisons = new ComparisonStore(StoreOf("format-1-pairs"));
        var stored = comparisons.Read(comparisons.Folders()[0]);

        var continued = Assert.Single(comparisons.WithPairs(stored.Comparison.Base, stored.Comparison.Head));

        AssertWhole($"format-1-pairs/{stored.Folder}", [continued.Pairs], "pairs.json");
    }

    [Fact]
    public void A_regression_opens_with_its_culprit_between_the_runs_of_two_nights()
    {
        var store = StoreOf("format-1-pairs");

        var changes = Assert.Single(new CheckpointStore(store).Load().ChangeSets).Changes;
        var runs = store.Commits().SelectMany(store.Load).OrderBy(run => run.Started).ToList();

        var total = Assert.Single(changes, change => change.Metric == "total");
        Assert.Equal((true, "6ce41fd6", "Check twice"), (total.IsRegression, total.Culprit[..8], total.CulpritTitle));
        Assert.Equal([total.Range.Before, total.Range.After], runs.Select(run => run.Commit.Id));
        Assert.All(runs, run => Assert.Equal(12, Assert.Single(run.Results).Samples.Count(one => !one.Warmup)));
    }

    [Fact]
    public void A_ruling_opens_as_a_change_and_so_does_its_check_once_the_ruling_is_damaged()
    {
        using var copy = new ScratchFolder();
        foreach (var check in Directory.GetFiles(Path.Combine(Fixtures, "format-1-checks/rulings/checks")))
        {
            copy.Write($"rulings/checks/{Path.GetFileName(check)}", File.ReadAllText(check));
        }

        copy.Write("rulings/torn.json", "[{");

        Assert.All([StoreOf("format-1-checks"), new RunStore(copy.Root, _ => { })], store =>
        {
            var change = Assert.Single(new CheckpointStore(store).Load().ChangeSets).Changes[0];
            Assert.Equal(
                ("first", true, "1e35d5d2", "Check twice", 3.475186615220347),
                (change.Metric, change.IsRegression, change.Culprit[..8], change.CulpritTitle, change.Ratio.Median)
            );
        });
    }

    /// <summary>With another id, a file that an earlier version imported would be stored a second time.</summary>
    [Theory]
    [InlineData("benchmarkdotnet/Demo.Text-report-full.json", "import-84fd1bb5e269")]
    [InlineData("benchmarkdotnet/Demo.Broken-report-full.json", "import-a1b1026d2805")]
    [InlineData("benchmarkdotnet/Demo.PipelineBenchmarks-report-brief.json", "import-bc4bfa3e759c")]
    [InlineData("times.csv", "import-e26f5a1bf6ba")]
    public async Task An_import_gets_the_id_that_the_first_release_gave_it(string file, string id)
    {
        using var folder = new ScratchFolder();

        var imported = await Importer.ImportAsync(
            new RunStore(folder.Root, Assert.Fail),
            [Path.Combine(Fixtures, file)],
            new ImportDefaults(Runs.Commit(7), Runs.Machine),
            default
        );

        Assert.Equal(id, Assert.Single(imported).Run.Id);
    }

    private static RunStore StoreOf(string sample) => new(Path.Combine(Fixtures, sample), Assert.Fail);

    /// <summary>Written again, each holds every value of its file. It may have gained fields.</summary>
    private static void AssertWhole<T>(string folder, IEnumerable<T> loaded, string pattern = "*.json")
    {
        var files = Directory.GetFiles(Path.Combine(Fixtures, folder), pattern).Order(StringComparer.Ordinal).ToList();
        var again = loaded.Select(one => JsonSerializer.SerializeToNode(one, ComparisonJson.Options)).ToList();

        Assert.NotEmpty(files);
        Assert.Equal(files.Count, again.Count);
        Assert.All(files.Zip(again), pair =>
            Assert.Empty(ValuesOf(JsonNode.Parse(File.ReadAllText(pair.First))).Except(ValuesOf(pair.Second)))
        );
    }

    private static IEnumerable<string> ValuesOf(JsonNode node) =>
        node switch
        {
            JsonObject fields => fields.SelectMany(field => ValuesOf(field.Value)),
            JsonArray items => items.SelectMany(ValuesOf),
            null => [],
            _ when node.GetValueKind() == JsonValueKind.Number => [$"{node.GetPath()} = {(double)node}"],
            _ => [$"{node.GetPath()} = {node}"],
        };
}
