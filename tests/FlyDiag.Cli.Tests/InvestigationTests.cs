using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace FlyDiag.Cli.Tests;

/// <summary>The measuring commands on real analyzers and projects.</summary>
public sealed class InvestigationTests : IDisposable
{
    private readonly ScriptedProject project = new();

    public void Dispose() => project.Dispose();

    [Fact]
    [Trait("Category", "Slow")]
    public async Task The_commit_that_slows_an_analyzer_is_caught_and_the_analyzer_named()
    {
        project.Folder.Write(".gitignore", "bin/\nobj/\nout/\n");
        project.Folder.Write("Rules.csproj", SampleAnalyzer.Project);
        project.Folder.Write("Rules.cs", SampleAnalyzer.Source());
        project.Folder.Write(
            "flydiag.toml",
            "[[subject]]\nname = 'rules'\npipeline = 'file-scoped'\nanalyzers = ['out/Rules.dll']\nbuild = 'dotnet "
                + "build -o out -v quiet'"
        );
        await project.CommitAsync("");
        project.Folder.Write(
            "Rules.cs",
            SampleAnalyzer.Source(
                "for (var again = 0; again < 25; again++) foreach (var tree in context.Compilation.SyntaxTrees) "
                    + "tree.GetRoot().NormalizeWhitespace();"
            )
        );
        var culprit = await project.CommitAsync("");

        // Two launches may disagree too much for a verdict. Unlike compare, bisect launches only until it has one.
        var found = await project.JsonAsync(
            1,
            "bisect",
            "HEAD^",
            "HEAD",
            "--filter",
            "csharp/plain/100/edit",
            "--threshold",
            "30",
            "--budget",
            "900",
            "--no-profile"
        );

        var total = found["confirmation"];
        Assert.Equal(culprit, (string)found["commit"]);
        Assert.Equal(("total", "slower"), ((string)total["metric"], (string)total["verdict"]));
        var comparison = File.ReadAllText(
            Assert.Single(
                Directory.GetFiles(project.Folder.PathOf("reports"), "comparison.md", SearchOption.AllDirectories)
            )
        );
        Assert.Matches($@"\| {SampleAnalyzer.TypeName} \| .* \| \+[\d,.]+ ms \|\n\| allocated \|", comparison);
        Assert.Matches($"^phase analyzers: .* most in {SampleAnalyzer.TypeName}: ", (string)total["detail"]);
    }

    /// <summary>As Roslyn's flow analysis does, this analyzer leaves a method with an error alone.</summary>
    [Fact]
    [Trait("Category", "Slow")]
    public async Task An_error_that_switches_an_analyzer_off_is_flagged()
    {
        project.Folder.Write("rules/Rules.csproj", SampleAnalyzer.Project);
        project.Folder.Write(
            "rules/Rules.cs",
            SampleAnalyzer.Source(
                """
                if (context.Symbol.Name == "Long" && !context.Symbol.DeclaringSyntaxReferences[0].GetSyntax().ToString().Contains("flydiag"))
                    System.Threading.Thread.Sleep(400);
                """
            )
        );
        await project.Folder.RunAsync("dotnet", "build", "rules", "-o", "out", "--disable-build-servers");
        var files = new[] { ("hides.cs", 3), ("shows.cs", 6) }.Select(place =>
        {
            project.Folder.Write(place.Item1, "class A {\nvoid Long() {\n}\n\nvoid Short() {\n}\n}\n");
            return $"[[file]]\npath = '{place.Item1}'\nlanguage = 'csharp'\nline = {place.Item2}\ninsert = '{{marker}}();'\n";
        });
        project.Folder.Write(
            "flydiag.toml",
            $"[[subject]]\nname = 'rules'\npipeline = 'file-scoped'\nanalyzers = ['out/Rules.dll']\n{string.Concat(files)}"
        );

        var run = await project.JsonAsync(0, "run", "--scenario", "edit", "--launches", "1", "--rounds", "2");

        var flagged = run["results"]
            .AsArray()
            .Where(result => result["flags"].AsArray().Any(flag => (string)flag["kind"] == "hidden_analysis"));
        Assert.Equal("hides.cs/edit", (string)Assert.Single(flagged)["case"]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Micro_holds_a_suite_against_another_commits_with_its_allocations()
    {
        var version = XElement
            .Load(Checkout.PathOf("Directory.Packages.props"))
            .Descendants("PackageVersion")
            .Single(one => (string)one.Attribute("Include") == "BenchmarkDotNet")
            .Attribute("Version")
            .Value;
        project.Folder.Write(".gitignore", "bin/\nobj/\n");
        project.Folder.Write(
            "Suite.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework><OutputType>Exe</OutputType></PropertyGroup>
              <ItemGroup><PackageReference Include="BenchmarkDotNet" Version="{version}" /></ItemGroup>
            </Project>
            """
        );
        void WriteSuite(int ms, int bytes) =>
            project.Folder.Write(
                "Suite.cs",
                $$"""
                BenchmarkDotNet.Running.BenchmarkSwitcher.FromAssembly(typeof(Suite).Assembly).Run(args);
                public class Suite
                {
                    [BenchmarkDotNet.Attributes.Benchmark]
                    public byte[] Nap() { System.Threading.Thread.Sleep({{ms}}); return new byte[{{bytes}}]; }
                }
                """
            );
        WriteSuite(5, 100_000);
        await project.CommitAsync("");
        WriteSuite(100, 300_000);

        var told = await project.Folder.FlydiagAsync(
            "micro --suite Suite.csproj --against HEAD --filter * --inProcess --warmupCount 1 --iterationCount 10 --invocationCount 2 --unrollFactor 1".Split(
                ' '
            )
        );

        Assert.True(told.ExitCode == 0, told.StandardError);
        Assert.Matches(@"Suite\.Nap .* total .* slower +(9[7-9]\.\d|10\d) → (29|30)\d KB", told.StandardOutput);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Run_picks_a_projects_files_and_the_place_to_edit()
    {
        using var folder = new ScratchFolder();
        folder.Write(
            "app/App.csproj",
            """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>"""
        );
        foreach (var size in Enumerable.Range(1, 5))
        {
            var methods = Enumerable
                .Range(0, 4 * size)
                .Select(index =>
                    $"    public static int M{index}()\n    {{\n        return new C1().GetHashCode();\n    }}\n"
                );
            folder.Write($"app/C{size}.cs", $"namespace App;\npublic class C{size}\n{{\n{string.Concat(methods)}}}\n");
        }

        string[] run =
        [
            "run",
            "--project",
            "app/App.csproj",
            "--subject",
            "file-scoped",
            "--filter",
            "*/edit",
            "--filter",
            "C3.cs/dependent",
            "--launches",
            "1",
            "--rounds",
            "2",
            "--json",
        ];
        var unrestored = await folder.FlydiagAsync(run);
        await folder.RunAsync("dotnet", "restore", "app");
        var results = ScriptedProject.Json(await folder.FlydiagAsync(run), 0)["results"].AsArray();

        Assert.Equal(2, unrestored.ExitCode);
        Assert.Contains("restore", unrestored.StandardError, StringComparison.Ordinal);
        string[] cases = ["C1.cs/edit", "C3.cs/edit", "C5.cs/edit", "C3.cs/dependent"];
        Assert.Equal(cases, results.Select(result => (string)result["case"]));

        // Compiled alone, a file would have an error for each use of C1 beside the one typed in.
        Assert.All(results, result => Assert.Equal(1, (int)result["timeline"].AsArray()[^1]["shown"]));
    }

    [Fact]
    public async Task A_profile_shows_the_pipeline_at_work()
    {
        using var folder = new ScratchFolder();

        var json = ScriptedProject.Json(
            await folder.FlydiagAsync(
                "profile",
                "csharp/plain/1000/edit",
                "--seconds",
                "1",
                "--top",
                "100000",
                "--json"
            ),
            0
        );

        var visit = json["methods"]
            .AsArray()
            .First(method => ((string)method["name"]).Contains("FileScopedVisitor.Visit", StringComparison.Ordinal));
        Assert.InRange((double)visit["total_share"], 0.3, 1);
        Assert.NotEmpty(JsonNode.Parse(File.ReadAllText((string)json["speedscope"]))["profiles"].AsArray());
    }
}
