using System.Text.RegularExpressions;
using FlyDiag.Input;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Tests;

[Collection(nameof(ProjectTests))]
public sealed partial class ProjectTests : IDisposable
{
    private const string Library =
        """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>""";

    private readonly ScratchFolder folder = new();

    public ProjectTests() => Environment.SetEnvironmentVariable("FLYDIAG_CACHE", folder.PathOf("cache"));

    public void Dispose() => folder.Dispose();

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_project_is_compiled_as_its_build_has_it_and_its_folders_are_left_alone()
    {
        var project = WriteShop();
        await DotnetAsync("restore", project);
        var before = FilesUnder("shop");

        var places = await EditPlaces.FindAsync(project, files: [], CancellationToken.None);
        var editors = await Task.WhenAll(
            Editor.StartAsync(Pipeline.PerElement, project),
            Editor.StartAsync(Pipeline.FileScoped, project)
        );
        Assert.Equal(before, FilesUnder("shop"));
        Assert.Equal(
            [("Small.cs", 5), ("Order.Rules.cs", 12), ("Order.cs", 21)],
            places.Select(place => (Path.GetFileName(place.Path), place.Line))
        );

        var order = folder.PathOf("shop/App/Order.cs");
        var built = await BuildAsync(project, order);
        Assert.Equal(
            [
                "10:17 warning CS0169",
                "14:27 error CS0165",
                "21:13 error CS0168",
                "22:23 warning CS8600",
                "24:9 error CS0103",
            ],
            built
        );
        foreach (var editor in editors)
        {
            Assert.Equal(built, CompilerLines(await editor.OpenAsync(File.ReadAllText(order), order)));
            Assert.Equal(
                built,
                CompilerLines(
                    await editor.OpenAsync(
                        File.ReadAllText(order),
                        order,
                        caret: File.ReadAllText(order).IndexOf("int spare", StringComparison.Ordinal)
                    )
                )
            );

            // Of the two global usings, only the one that no file needs is unused.
            var usings = folder.PathOf("shop/App/Usings.cs");
            var inUsings = await editor.OpenAsync(File.ReadAllText(usings), usings);
            Assert.Equal(
                ["2 CS8019"],
                Editor.LinesAndIds(inUsings).Where(line => line.Contains("CS", StringComparison.Ordinal))
            );
            Assert.Contains(inUsings, highlight =>
                highlight.Message.Contains("Small.cs: cannot be loaded as an analyzer", StringComparison.Ordinal)
            );

            // The SDK's own analyzers run, at the severity that .editorconfig gives.
            var small = folder.PathOf("shop/App/Small.cs");
            var shown = await editor.OpenAsync(File.ReadAllText(small), small, caret: 40);
            Assert.Contains(shown, highlight =>
                highlight.Diagnostic is { Id: "CA1822", Severity: DiagnosticSeverity.Warning }
            );
            Assert.Equal(["8:5 warning CS1587"], CompilerLines(shown));
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Errors_typed_into_this_repositorys_own_project_are_those_of_dotnet_build()
    {
        var sources = Directory
            .GetFiles(Checkout.PathOf("src/FlyDiag.Input"))
            .Select(path => Path.GetRelativePath(Checkout.Root, path));
        foreach (var file in sources.Concat(["Directory.Build.props", "Directory.Packages.props", ".editorconfig"]))
        {
            folder.Write(file, File.ReadAllText(Checkout.PathOf(file)));
        }

        var (project, path) = (
            folder.PathOf("src/FlyDiag.Input/FlyDiag.Input.csproj"),
            folder.PathOf("src/FlyDiag.Input/TextFile.cs")
        );
        await DotnetAsync("restore", project);
        var place = Assert.Single(await EditPlaces.FindAsync(project, [path], CancellationToken.None));
        var lines = File.ReadAllLines(path).ToList();
        lines.InsertRange(
            place.Line - 1,
            [
                place.Insert.Replace("{marker}", "justTyped", StringComparison.Ordinal),
                "int spare;",
                "string nothing = null; _ = nothing;",
            ]
        );
        File.WriteAllLines(path, lines);

        var built = await BuildAsync(project, path);
        Assert.Equal(
            ["error CS0103", "error CS0168", "error CS8600"],
            built.Select(line => line.Split(' ', 2)[1]).Order(StringComparer.Ordinal)
        );
        foreach (var pipeline in new[] { Pipeline.PerElement, Pipeline.FileScoped })
        {
            var editor = await Editor.StartAsync(pipeline, project);
            Assert.Equal(built, CompilerLines(await editor.OpenAsync(File.ReadAllText(path), path)));
        }

        await IncrementalTests.FollowAsync(project, path, File.ReadAllText(path), IncrementalTests.Steps / 4, seed: 3);
    }

    [Fact]
    public async Task Another_files_edit_makes_incremental_do_the_whole_file()
    {
        var project = folder.Write("app/App.csproj", Library);
        var (one, other) = (
            folder.Write("app/One.cs", "class One { void A() { } int B() => Other.N; }"),
            folder.Write("app/Other.cs", "class Other { public const int N = 1; }")
        );
        await DotnetAsync("restore", project);
        var editor = await Editor.StartAsync(Pipeline.Incremental, project);
        var text = SourceText.From(File.ReadAllText(one));
        await editor.HighlightAsync(text, 0, one);

        await editor.HighlightAsync(SourceText.From("class Other { }"), 0, other);
        var shown = await editor.HighlightAsync(
            text.WithChanges(new TextChange(new TextSpan(22, 0), " A();")),
            23,
            one
        );

        Assert.Equal((false, "1:48 error CS0117"), (editor.Trace.WasOneMember, Assert.Single(CompilerLines(shown))));
    }

    [Fact]
    public async Task A_project_that_needs_another_ones_output_says_to_build_once()
    {
        folder.Write("Tool/Tool.csproj", Library);
        folder.Write(
            "Lib/Lib.csproj",
            With("<EmbeddedResource Include='../Tool/bin/Debug/net10.0/Tool.dll' Link='Tool.dll' />")
        );
        var project = folder.Write("Use/Use.csproj", With("<ProjectReference Include='../Lib/Lib.csproj' />"));
        await DotnetAsync("restore", project);

        var refusal = await Assert.ThrowsAsync<InputException>(() => Editor.StartAsync(Pipeline.FileScoped, project));

        Assert.Contains("run 'dotnet build' on it once", refusal.Message, StringComparison.Ordinal);

        static string With(string item) =>
            Library.Replace("</Project>", $"<ItemGroup>{item}</ItemGroup></Project>", StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("New.csproj", Library, "the project is not restored; run 'dotnet restore' on it first")]
    [InlineData("Broken.csproj", "<Project", "MSB4025")]
    [InlineData("Old.csproj", "<Project />", "only SDK-style projects")]
    [InlineData("All.sln", "", "not a .csproj file")]
    public async Task A_project_that_cannot_be_loaded_gets_one_line_with_the_cause(
        string name,
        string content,
        string cause
    )
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            Editor.StartAsync(Pipeline.FileScoped, folder.Write(name, content))
        );
        Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
        Assert.DoesNotContain('\n', refusal.Message);
    }

    [Theory]
    [InlineData("class C\n{\n    int P\n    {\n        get\n        {\n            return 1;\n        }\n    }\n}", 7)]
    [InlineData("using System;\r\n/* \u2028 */\r\nConsole.WriteLine();", 3)]
    [InlineData("class C { void M() { return; } int N() => 1; }", null)]
    public void An_edit_goes_before_a_bodys_first_statement_if_that_starts_a_line(string source, int? line) =>
        Assert.Equal(line, EditPlaces.PlaceIn(CSharpSyntaxTree.ParseText(source))?.Line);

    /// <summary>Each method takes three lines beside its statements.</summary>
    [Theory]
    [InlineData(new[] { 1, 40, 9 }, 4)]
    [InlineData(new[] { 9, 40, 2 }, 59)]
    [InlineData(new[] { 1, 300, 3, 300 }, 311)]
    public void An_edit_goes_into_a_short_body_and_among_those_near_the_middle(int[] statements, int line)
    {
        var methods = statements.Select(count =>
            $"void M()\n{{\n{string.Concat(Enumerable.Repeat("M();\n", count))}}}\n"
        );

        var place = EditPlaces.PlaceIn(CSharpSyntaxTree.ParseText($"class C {{\n{string.Concat(methods)}}}"));

        Assert.Equal(line, place.Line);
    }

    private static List<string> CompilerLines(List<HighlightInfo> shown) =>
        [
            .. shown
                .Select(highlight => highlight.Diagnostic)
                .Where(diagnostic =>
                    diagnostic.Id.StartsWith("CS", StringComparison.Ordinal)
                    && diagnostic.Severity >= DiagnosticSeverity.Warning
                )
                .Select(diagnostic => (diagnostic, diagnostic.Location.GetLineSpan().StartLinePosition))
                .Select(each =>
                    $"{each.StartLinePosition.Line + 1}:{each.StartLinePosition.Character + 1} "
                    + $"{each.diagnostic.Severity.ToString().ToLowerInvariant()} {each.diagnostic.Id}"
                )
                .Order(StringComparer.Ordinal),
        ];

    private async Task<List<string>> BuildAsync(string project, string file)
    {
        var output = await DotnetAsync("build", project, "--no-restore", "-p:RunAnalyzers=false");
        return
        [
            .. BuildMessage()
                .Matches(output)
                .Where(match => match.Groups[1].Value == file)
                .Select(match => match.Result("$2:$3 $4"))
                .Distinct()
                .Order(StringComparer.Ordinal),
        ];
    }

    private async Task<string> DotnetAsync(params string[] arguments) =>
        (
            await folder.RunAsync("dotnet", [.. arguments, "--disable-build-servers", "-p:NuGetAudit=false", "-tl:off"])
        ).StandardOutput;

    private List<string> FilesUnder(string directory) =>
        [
            .. Directory
                .GetFileSystemEntries(folder.PathOf(directory), "*", SearchOption.AllDirectories)
                .Select(path => $"{path} {File.GetLastWriteTimeUtc(path):O}")
                .Order(StringComparer.Ordinal),
        ];

    private string WriteShop()
    {
        folder.Write("shop/Lib/Lib.csproj", Library);
        folder.Write(
            "shop/Lib/Prices.cs",
            "public static class Prices { public static int Of(string item) => item.Length; }"
        );
        folder.Write(
            "shop/.editorconfig",
            "root = true\n[*.cs]\ndotnet_diagnostic.CS0168.severity = error\ndotnet_diagnostic.CS0219.severity = "
                + "none\ndotnet_diagnostic.CA1822.severity = warning\n"
        );
        folder.Write("shop/App/Usings.cs", "global using System.Text;\nglobal using System.Buffers;\n");
        folder.Write(
            "shop/App/Small.cs",
            "class Small\n{\n    internal void Set(Order order)\n    {\n        order.SetElsewhere = 1;\n    }\n\n   "
                + " /// <summary>Of nothing.</summary>\n}\n"
        );
        folder.Write(
            "shop/App/Order.Rules.cs",
            """
            using System.Text.RegularExpressions;

            partial class Order
            {
                public Order() => usedElsewhere++;

                [GeneratedRegex("[0-9]+")]
                private static partial Regex Digits();

                int Twice()
                {
                    return 2 * usedElsewhere;
                }
            }
            """
        );
        folder.Write(
            "shop/App/Order.cs",
            """
            using System.Text.Json.Serialization;

            [JsonSerializable(typeof(int))]
            partial class Generated : JsonSerializerContext;

            partial class Order
            {
                internal int SetElsewhere;
                private int usedElsewhere;
                private int unused;

                public Func<int> Later = () =>
                {
                    int unset; return unset;
                };

                object Uses() => (Prices.Of("tea"), Digits(), Generated.Default.Int32, new StringBuilder(), SetElsewhere);

                void Check()
                {
                    int spare, silenced = 1;
                    string name = null;
            #if SHOP
                    onlyInTheShop(name);
            #endif
                }
            }
            """
        );
        return folder.Write(
            "shop/App/App.csproj",
            """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <TargetFrameworks>net10.0</TargetFrameworks>
                <Nullable>enable</Nullable>
                <ImplicitUsings>enable</ImplicitUsings>
                <DefineConstants>$(DefineConstants);SHOP</DefineConstants>
                <GenerateDocumentationFile>true</GenerateDocumentationFile>
              </PropertyGroup>
              <ItemGroup>
                <ProjectReference Include="../Lib/Lib.csproj" />
                <Analyzer Include="Small.cs" Condition="'$(RunAnalyzers)' != 'false'" />
              </ItemGroup>
            </Project>
            """
        );
    }

    [GeneratedRegex(@"^\s*(.+\.cs)\((\d+),(\d+)\): ((?:error|warning) CS\d+)", RegexOptions.Multiline)]
    private static partial Regex BuildMessage();
}
