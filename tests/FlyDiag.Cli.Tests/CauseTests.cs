using System.Text.Json.Nodes;
using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Processes;
using FlyDiag.Reporting.Comparisons;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Causes;
using FlyDiag.Workflows.Selection;
using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

/// <summary>The functions and analyzers that are named with a change.</summary>
public sealed class CauseTests
{
    private const string Spin =
        "(steps) => { let h = 1; for (let n = 0; n < steps; n++) h = (h * 31 + n) % 99991; return h; }";

    private static readonly string[] Compare = ["compare", "HEAD^", "HEAD", .. WorkTests.Work];

    [SkippableFact]
    public async Task On_Node_the_callers_of_a_library_and_of_a_helper_are_named()
    {
        using var project = WithChecks();
        project.Folder.Write("node_modules/resolver/index.js", $"const resolve = {Spin};\nmodule.exports = resolve;");
        project.Folder.Write("names.cjs", $"const lookUp = {Spin};\nmodule.exports = lookUp;");
        foreach (var times in new[] { 1, 4 })
        {
            project.Folder.Write(
                "checks.cjs",
                $$"""
                const [resolve, lookUp] = [require("resolver"), require("./names.cjs")];
                function checkNames() { for (let n = 0; n < 4; n++) globalThis.kept = resolve(2e5) + lookUp(1e5); }
                function checkImports() { for (let n = 0; n < {{times}}; n++) globalThis.kept = resolve(2e5); }
                function checkCalls() { for (let n = 0; n < {{times}}; n++) globalThis.kept = lookUp(1e5); }
                module.exports = () => [checkNames(), checkImports(), checkCalls()];
                """
            );
            await project.CommitAsync("");
        }

        var comparison = await project.JsonAsync(1, [.. Compare, "--markdown", "reports/pr.md"]);

        Assert.Equal(
            ["checks.checkImports checks.cjs:3 index.resolve", "checks.checkCalls checks.cjs:4 names.lookUp"],
            CausesOf(comparison, "work").Take(2)
        );
        Assert.Matches(
            @"- checks\.checkImports \(checks\.cjs:3\): \+[\d.]+ million, mostly in index\.resolve\n",
            File.ReadAllText(project.Folder.PathOf("reports/pr.md")).Replace("&#8288;", "")
        );
    }

    [SkippableFact]
    public async Task A_slowdown_that_the_count_misses_is_explained_by_the_profiler_and_not_by_the_count()
    {
        using var project = WithChecks();
        foreach (var (pattern, extra) in new[] { ("/^a+$/", 0), ("/^(a+)+$/", 5) })
        {
            project.Folder.Write(
                "checks.cjs",
                $"function checkLinks() {{ return {pattern}.test('a'.repeat(24) + '!'); }}\nmodule.exports = checkLinks;"
            );
            await project.CommitAsync($"extra={extra}");
        }

        var comparison = await project.JsonAsync(1, Compare);

        Assert.Equal("slower", (string)VerdictOn(comparison, "work")["verdict"]);
        Assert.Empty(CausesOf(comparison, "work"));
        Assert.True(CausesOf(comparison, "total").Count > 0, comparison.ToJsonString());
        Assert.StartsWith("checkLinks checks.cjs:1", CausesOf(comparison, "total")[0]);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task On_the_JVM_the_caller_of_a_library_is_named_with_its_source_file()
    {
        Skip.If(
            ProgramPath.Find("javac", Checkout.Root) is null && Environment.GetEnvironmentVariable("CI") != "true",
            "no JDK is installed"
        );
        using var project = new ScriptedProject { Folder = { MeasuresAsUsual = true } };
        var server = File.ReadAllText(Checkout.PathOf("tests/FlyDiag.Cli.Tests/Fixtures/CheckingServer.java"));
        project.Folder.Write(
            "Resolver.txt",
            "package lib; public class Resolver { public static long kept; public static void resolve() { "
                + "for (var n = 0; n < 2_000_000; n++) kept = (kept * 31 + n) % 99991; } }"
        );
        project.Folder.Write(".gitignore", "out\n");
        project.Replace("command", "['java', '-cp', 'out', 'shop.CheckingServer']");
        project.Replace(
            "build",
            "'mkdir -p out && cp Resolver.txt out/Resolver.java && javac -d out out/Resolver.java src/*.java && rm out/*.java'"
        );
        foreach (var times in new[] { 1, 4 })
        {
            project.Folder.Write("src/CheckingServer.java", server.Replace("IMPORTS = 1", $"IMPORTS = {times}"));
            await project.CommitAsync("");
        }

        var comparison = await project.JsonAsync(1, Compare);

        Assert.Matches(
            @"^shop\.CheckingServer\.checkImports src/CheckingServer\.java:\d+ lib\.Resolver\.resolve$",
            CausesOf(comparison, "work")[0]
        );
    }

    [Fact]
    public void An_unclear_count_names_what_differs_between_launches_and_shows_the_analyzers()
    {
        var work = new MetricVerdict("rules", "a.cs/edit", "work", Verdict.Unclear) { Threshold = 0.01 };
        var causes = new CountCauses(work, new CountPair([Launch(100), Launch(100)], [Launch(100), Launch(160)], null));

        var comparison = new PairedComparison(CommitInfo.None, CommitInfo.None, 0.01, [causes.VerdictWithCauses(null)])
        {
            Breakdown = causes.Analyzers,
        };

        Assert.Equal("the launches differ by 6.0%, most in Cache.Fill (Cache.cs:7)", comparison.Verdicts[0].Detail);
        Assert.Equal(
            [
                ["Racy", "100", "160", "+60"],
            ],
            Assert.Single(BreakdownRows.Of(comparison)).Rows
        );

        static CountedCase Launch(int filling) =>
            new(
                "a.cs/edit",
                [new CountedSample(900 + filling, null, null)],
                [
                    new("Steady", 900) { Id = 0, Origin = CodeOrigin.Analyzer },
                    new("Cache.Fill", filling, "Cache.cs", 7) { Id = 1, Origin = CodeOrigin.Own },
                    new("Racy", 0) { Id = 2, Origin = CodeOrigin.Analyzer },
                ]
            )
            {
                Stacks = [new([2, 1], filling)],
            };
    }

    [Theory]
    [InlineData(1300, 1100, 1000, "most in Rules.A: 1,000 → 1,300")]
    [InlineData(1300, 1250, 1200, "led by A (+300), B (+250) and C (+200)")]
    public void A_change_of_work_names_its_analyzers(int a, int b, int c, string remark)
    {
        var work = new MetricVerdict("rules", "a.cs/edit", "work", Verdict.Slower);
        var causes = new CountCauses(work, new CountPair([Analyzing(1000, 1000, 1000)], [Analyzing(a, b, c)], null));

        Assert.Equal(remark, causes.VerdictWithCauses(null).Detail);
    }

    [Fact]
    public void Work_that_moves_between_analyzers_from_launch_to_launch_is_not_shown_as_a_change()
    {
        var work = new MetricVerdict("rules", "a.cs/edit", "work", Verdict.Same);
        CountedCase[] before = [Analyzing(1050, 1000, 1000), Analyzing(1000, 1050, 1000)];
        CountedCase[] after = [Analyzing(1050, 1000, 800), Analyzing(1050, 1000, 800)];

        var moved = new CountCauses(work, new CountPair(before, after, null)).Analyzers;

        Assert.Equal("Rules.C", Assert.Single(moved).Name);
    }

    [Theory]
    [InlineData(
        "Shop.Rules.Order.Check",
        "Order.cs",
        "System.Uri..ctor",
        "Order.Check (Order.cs:7): +5.00 ms, mostly in Uri..ctor"
    )]
    [InlineData(
        "Shop.Rules.Order.Check",
        null,
        "Alias.resolve",
        "Shop.Rules.Order.Check: +5.00 ms, mostly in Alias.resolve"
    )]
    [InlineData(
        "main.check",
        "a.go",
        "net/url.(*URL).Parse",
        "main.check (a.go:7): +5.00 ms, mostly in net/url.(*URL).Parse"
    )]
    public void A_namespace_is_left_out_beside_a_file(string function, string? file, string callee, string line) =>
        Assert.Equal(
            [line],
            FunctionWording.OfProfiles("a", [new(function, 10, 15, file, 7) { Through = callee }]).Lines
        );

    [Theory]
    [InlineData("check", 2, "function check() {\n  a();\n\n  b();")]
    [InlineData("Rules.Check", 3, "  a();\n\n  b();")]
    public void A_functions_text_ends_with_its_indentation(string name, int line, string expected) =>
        Assert.Equal(
            expected,
            EditedCode.TextOf(name, ["// A", "function check() {", "  a();", "", "  b();", "}", "other();"], line)
        );

    [Fact]
    public void A_project_and_its_files_apply_to_a_configured_analyzer()
    {
        var rules = BuiltInSubjects.Of("csharp", "file-scoped") with { Name = "rules", Analyzers = ["out/Rules.dll"] };
        var server = new SubjectSettings
        {
            Name = "server",
            Language = "python",
            Command = ["server"],
        };

        var byOption = RequestFor(rules, server) with { Project = "/app/App.csproj" };
        var configured = RequestFor(rules with { Project = "/app/App.csproj" });

        Assert.All([byOption, configured], request =>
        {
            var chosen = Assert.Single(request.ChooseSubjects());
            Assert.Equal(("rules", "/app/App.csproj"), (chosen.Name, chosen.Project));
        });
        Assert.StartsWith(
            "--file needs --project",
            Assert.Throws<InputException>(RequestFor(rules).ChooseSubjects).Message
        );

        static WorkloadRequest RequestFor(params SubjectSettings[] subjects) =>
            new(new Config("/flydiag.toml") { Subjects = subjects }) { ProjectFiles = ["/app/A.cs"] };
    }

    private static CountedCase Analyzing(params int[] works) =>
        new(
            "a.cs/edit",
            [new CountedSample(works.Sum(), null, null)],
            [
                .. works.Select(
                    (work, id) => new FunctionWork($"Rules.{"ABC"[id]}", work) { Id = id, Origin = CodeOrigin.Analyzer }
                ),
            ]
        )
        {
            Stacks = [.. works.Select((work, id) => new CountedStack([id], work))],
        };

    /// <summary>The server also runs the function that checks.cjs exports, in each pass.</summary>
    private static ScriptedProject WithChecks()
    {
        var project = OnNode();
        var server = File.ReadAllText(project.Folder.PathOf("server.cjs"));
        project.Folder.Write("server.cjs", server.Replace("usual(STEPS);", "usual(STEPS), require('./checks.cjs')();"));
        return project;
    }

    private static List<string> CausesOf(JsonNode comparison, string metric) =>
        [
            .. VerdictOn(comparison, metric)["grew"]
                .AsArray()
                .Select(cause => $"{cause["function"]} {cause["file"]}:{cause["line"]} {cause["through"]}"),
        ];
}
