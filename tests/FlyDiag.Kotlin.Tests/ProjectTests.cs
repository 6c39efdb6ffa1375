using System.Text;
using System.Text.Json.Nodes;

namespace FlyDiag.Kotlin.Tests;

/// <summary>Each pipeline highlights the files of Fixtures/Project in one JVM; the tests look at what it sent.</summary>
[Trait("Category", "Slow")]
public sealed class ProjectTests
{
    private const string Edited = "Edited";

    private static readonly string Fixture = Checkout.PathOf("tests/FlyDiag.Kotlin.Tests/Fixtures/Project");
    private static readonly string[] Sources = ["shop/Order.kt", "shop/Quiet.kt", "shop/pricing/Pricing.kt"];
    private static readonly Dictionary<string, Lazy<Task<Dictionary<string, List<JsonNode>>>>> Passes = new()
    {
        ["per-element"] = new(() => HighlightAllAsync("per-element")),
        ["file-scoped"] = new(() => HighlightAllAsync("file-scoped")),
    };

    public static TheoryData<string> Pipelines => [.. Passes.Keys];

    [SkippableFact]
    public async Task Both_pipelines_report_for_each_file_what_the_command_line_reports()
    {
        await KotlinTools.RequireAsync();
        var compiling = CommandLineCompiler.CompileAsync("-classpath", await LibraryAsync(), Fixture);
        var pipelines = await Task.WhenAll(Passes.Values.Select(passes => passes.Value));
        var compiled = await compiling;

        Assert.Equal(
            [
                "NO_ELSE_IN_WHEN",
                "UNUSED_VARIABLE",
                "INVISIBLE_MEMBER",
                "DEPRECATION",
                "DEPRECATION",
                "TYPE_MISMATCH",
                "PACKAGE_OR_CLASSIFIER_REDECLARATION",
            ],
            AsPrinted(compiled["Order"]).Select(shown => shown.Id)
        );
        foreach (var name in Sources.Select(Path.GetFileNameWithoutExtension))
        {
            Assert.All(pipelines, passes =>
                Assert.Equal(AsPrinted(compiled[name]), AsPrinted(Shown.In(passes[name][^2])))
            );
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Pipelines))]
    public async Task The_editors_text_replaces_the_file_on_disk(string pipeline)
    {
        var shown = Assert.Single(Shown.In((await Passes[pipeline].Value)[Edited][^2]));

        Assert.Equal("Unresolved reference: Order", shown.Message);
    }

    [SkippableTheory]
    [MemberData(nameof(Pipelines))]
    public async Task The_bodies_of_other_files_are_not_resolved(string pipeline)
    {
        var counters = (await Passes[pipeline].Value)[Edited][^1]["params"]["counters"];

        // Resolving the body in Heavy.kt allocates several hundred megabytes.
        Assert.InRange((long)counters["allocated_bytes"], 1, 50 << 20);
    }

    private static async Task<Dictionary<string, List<JsonNode>>> HighlightAllAsync(string pipeline)
    {
        await KotlinTools.RequireAsync();
        using var folder = new ScratchFolder();
        foreach (var source in Sources.Append("shop/legacy/Ledger.java"))
        {
            folder.Write($"src/{source}", TextOf(source));
        }

        var body = string.Concat(Enumerable.Repeat("    listOf(1).map { it + 1 }\r\n", 1000));
        var heavy = folder.Write("src/Heavy.kt", "");
        await File.WriteAllTextAsync(heavy, $"package shop\r\nfun heavy() {{\r\n{body}}}\r\n", Encoding.UTF8);
        folder.Write("src/module-info.java", "module shop { }");

        // The project is named through a link and its documents are not, and they must still be the same files.
        var link = Directory.CreateSymbolicLink(folder.PathOf("link"), folder.PathOf("src")).FullName;
        using var server = await ServerProcess.StartAsync(pipeline, new KotlinProject(link, [await LibraryAsync()]));

        // The server has read its sources before it answers, and does not read them again.
        File.Delete(heavy);
        var passes = new Dictionary<string, List<JsonNode>>();
        foreach (var source in Sources)
        {
            passes[Path.GetFileNameWithoutExtension(source)] = await HighlightAsync(source, TextOf(source));
        }

        passes[Edited] = await HighlightAsync(
            "shop/Order.kt",
            "package shop\nfun f() {\n    heavy()\n    Order()\n}\n"
        );
        return passes;

        async Task<List<JsonNode>> HighlightAsync(string source, string text)
        {
            server.Open(text, uri: new Uri(folder.PathOf($"src/{source}")).AbsoluteUri);
            var pass = await server.ReadPassAsync();
            Assert.Null((string)pass[^1]["params"]["error"]);
            return pass;
        }
    }

    private static string TextOf(string source) => File.ReadAllText(Path.Combine(Fixture, source));

    /// <summary>This library comes with the compiler, but is on no class path unless it is named.</summary>
    private static async Task<string> LibraryAsync() =>
        Path.Combine(
            Path.GetDirectoryName(await KotlinCompiler.JarAsync(_ => { }, default)),
            "kotlinx-coroutines-core-jvm.jar"
        );

    private static List<Shown> AsPrinted(IEnumerable<Shown> all) =>
        [.. all.OrderBy(shown => (shown.Line, shown.Column, shown.Id)).Select(shown => shown.AsPrinted())];
}
