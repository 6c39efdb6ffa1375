using System.Text.Json.Nodes;

namespace FlyDiag.Kotlin.Tests;

/// <summary>Each pipeline highlights all the samples once, in one JVM; the tests look at what it sent.</summary>
[Trait("Category", "Slow")]
public sealed class PipelineTests
{
    private static readonly string[] Pipelines = ["per-element", "file-scoped", "per-element-scan"];
    private static readonly Lazy<Task<ILookup<string, Shown>>> Compiled = new(() =>
        CommandLineCompiler.CompileAsync(Samples.All)
    );
    private static readonly Dictionary<string, Lazy<Task<Dictionary<string, List<JsonNode>>>>> Passes =
        Pipelines.ToDictionary(
            pipeline => pipeline,
            pipeline => new Lazy<Task<Dictionary<string, List<JsonNode>>>>(() => HighlightAllAsync(pipeline))
        );

    public static TheoryData<string> SampleNames => [.. Samples.All.Keys];

    [SkippableTheory]
    [MemberData(nameof(SampleNames))]
    public async Task Every_pipeline_ends_with_the_expected_diagnostics_as_the_command_line_has_them(string sample)
    {
        var baseline = InFileOrder(await ShownAsync("per-element", sample));
        Assert.NotEmpty(baseline);
        Assert.Equal(Samples.All[sample].Expected, baseline.Select(shown => (shown.Line, shown.Id)));
        Assert.Equal(baseline, InFileOrder(await ShownAsync("file-scoped", sample)));
        Assert.Equal(baseline, InFileOrder(await ShownAsync("per-element-scan", sample)));
        Assert.Equal(
            InFileOrder((await Compiled.Value)[sample]).Select(shown => shown.AsPrinted()),
            baseline.Select(shown => shown.AsPrinted())
        );
    }

    [SkippableTheory]
    [InlineData("HeldBack")]
    [InlineData("FileAnnotated")]
    public async Task An_error_in_an_annotated_declaration_is_overtaken_by_a_later_one(string sample)
    {
        Assert.Equal(["missingSecond", "missingFirst"], await MissingNamesAsync("file-scoped", sample));
        Assert.Equal(["missingFirst", "missingSecond"], await MissingNamesAsync("per-element", sample));
    }

    [SkippableTheory]
    [InlineData("FileSuppressed")]
    [InlineData("FileSuppressedByImportAlias")]
    [InlineData("FileSuppressedByTypeAlias")]
    public async Task Under_a_file_suppression_nothing_overtakes(string sample) =>
        Assert.Equal(["missingFirst", "missingSecond"], await MissingNamesAsync("file-scoped", sample));

    [SkippableTheory]
    [InlineData("per-element")]
    [InlineData("file-scoped")]
    public async Task The_first_diagnostic_goes_out_alone_and_each_list_extends_the_last(string pipeline)
    {
        var lists = (await Passes[pipeline].Value)["many_warnings_1000"][..^1].ConvertAll(Shown.In);

        Assert.Single(lists[0]);
        Assert.InRange(lists.Count, 2, lists[^1].Count - 1);
        Assert.All(lists.Zip(lists.Skip(1)), pair =>
            Assert.Equal(pair.First, pair.Second.SkipLast(1).Take(pair.First.Count))
        );
    }

    [SkippableTheory]
    [InlineData("per-element", true)]
    [InlineData("per-element-scan", true)]
    [InlineData("file-scoped", false)]
    public async Task Only_the_per_element_pipelines_walk_and_climb(string pipeline, bool walks)
    {
        var end = (await Passes[pipeline].Value)["deep_100"][^1]["params"];
        var (phases, counters) = (end["phases"], end["counters"]);

        Assert.All(["parse", "analysis", "publishing"], phase => Assert.True((double)phases[phase] > 0));
        Assert.Equal((walks, !walks), ((double)phases["walk"] > 0, (double)phases["held_back"] > 0));
        Assert.Equal(walks, (long)counters["climbs"] > 1_000);
        Assert.Equal(walks, (long)counters["parent_hops"] > 10 * (long)counters["climbs"]);
        Assert.Equal((long)counters["climbs"], (long)counters["cache_lookups"]);
        Assert.True((long)counters["allocated_bytes"] > 0);
    }

    private static async Task<Dictionary<string, List<JsonNode>>> HighlightAllAsync(string pipeline)
    {
        using var server = await ServerProcess.StartAsync(pipeline);
        var passes = new Dictionary<string, List<JsonNode>>();
        foreach (var (name, sample) in Samples.All)
        {
            server.Open(sample.Text);
            passes[name] = await server.ReadPassAsync();
            Assert.Null((string)passes[name][^1]["params"]["error"]);
        }

        return passes;
    }

    /// <summary>In the order shown.</summary>
    private static async Task<List<Shown>> ShownAsync(string pipeline, string sample) =>
        Shown.In((await Passes[pipeline].Value)[sample][^2]);

    private static async Task<IEnumerable<string>> MissingNamesAsync(string pipeline, string sample) =>
        (await ShownAsync(pipeline, sample)).Select(shown => shown.Message.Split(' ')[^1]);

    private static List<Shown> InFileOrder(IEnumerable<Shown> shown) =>
        [.. shown.OrderBy(item => (item.Line, item.Column, item.Id))];
}
