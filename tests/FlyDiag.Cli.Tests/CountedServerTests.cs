using FlyDiag.Counting.Launching;
using FlyDiag.Kotlin;
using FlyDiag.Measuring;
using FlyDiag.Results.Model;

namespace FlyDiag.Cli.Tests;

/// <summary>The counters for Node and the JVM, on real compilers.</summary>
public sealed class CountedServerTests : RealServers
{
    private const string Installed = "tests/servers/node_modules";

    [SkippableFact]
    public async Task A_Kotlin_pipeline_is_counted_by_method()
    {
        Require("javac");
        var command = await KotlinServer.CommandAsync("per-element", null, _ => { }, default);
        var subject = SubjectOf("kotlin", command) with { IsReferenceCompiler = true };

        var counted = await CountAsync(subject, new("kotlin", "a.kt", "fun main() {\n}\n", 2, "    {marker}()"));

        Assert.All(counted.Samples, sample => Assert.InRange(sample.FirstWork.Value, 1, sample.Work));
        Assert.All(counted.Samples, sample => Assert.True(sample.Allocated > 0));
        var overloads = counted
            .Functions.Where(function => function.Name == "flydiag.highlighting.DiagnosticAnnotator.annotate")
            .ToList();
        Assert.Equal(2, overloads.Select(annotate => annotate.Line).Where(line => line > 0).Distinct().Count());
        Assert.All(overloads, annotate => Assert.Equal("flydiag/highlighting/DiagnosticAnnotator.java", annotate.File));
    }

    [SkippableFact]
    public async Task Two_launches_of_pyright_agree()
    {
        Require("pyright-langserver");
        var subject = SubjectOf(
            "python",
            "node",
            Checkout.PathOf($"{Installed}/pyright/langserver.index.js"),
            "--stdio"
        );
        var text = string.Concat(Enumerable.Range(0, 50).Select(n => $"def f{n}(a: int):\n    return [a, {n}]\n"));
        var document = new Document("python", Folder.Write("a.py", text), text, 2, "    print({marker})");

        var (one, other) = (await CountAsync(subject, document), await CountAsync(subject, document));

        Assert.All(one.Samples.Zip(other.Samples), pair =>
            Assert.InRange((double)pair.First.Work / pair.Second.Work, 0.99, 1.01)
        );
        Assert.Contains(one.Functions, function =>
            function.File?.EndsWith("analyzer/checker.ts", StringComparison.Ordinal) == true
        );
    }

    [SkippableTheory]
    [InlineData("tsgo")]
    [InlineData("oxlint")]
    [InlineData("biome")]
    public async Task The_Node_wrapper_of_a_native_server_is_not_counted_in_its_place(string program)
    {
        Require(program);
        var subject = SubjectOf("typescript", Checkout.PathOf($"{Installed}/.bin/{program}"));

        var choice = await WorkCounter.ForAsync(subject, allowSlow: false, _ => { }, default);

        Assert.Null(choice.Counter);
    }

    private static async Task<CountedCase> CountAsync(Subject subject, Document document)
    {
        var choice = await WorkCounter.ForAsync(subject, allowSlow: false, _ => { }, default);
        Assert.Null(choice.Reason);
        var counted = Assert.Single(
            await choice.Counter.LaunchAsync([new("edit", Scenario.Edit, document)], _ => { }, default).ToListAsync()
        );
        Assert.Null(counted.Failure);
        Assert.NotEmpty(counted.Samples);
        return counted;
    }

    private Subject SubjectOf(string language, params string[] command) =>
        new()
        {
            Name = language,
            Language = language,
            Command = command,
            WorkingDirectory = Folder.Root,
            Workspace = Folder.Root,
            Times = new() { Timeout = TimeSpan.FromMinutes(2), StartupTimeout = TimeSpan.FromMinutes(2) },
        };
}
