using System.Reflection;
using System.Text.RegularExpressions;

namespace FlyDiag.Cli.Tests;

public sealed class ArchitectureTests
{
    public static TheoryData<string> Projects =>
        [.. Directory.GetDirectories(Checkout.PathOf("src"), "FlyDiag.*").Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_folders_of_a_project_use_each_other(string project)
    {
        var assembly = project == "FlyDiag.Cli" ? "flydiag" : project;

        var cycles = FolderGraph.Of(Checkout.PathOf($"src/{project}"), assembly).Cycles();

        Assert.True(cycles.Count == 0, string.Join('\n', cycles));
    }

    [Fact]
    public void A_cycle_is_found_by_folder_and_binding_and_not_by_namespace_or_spelling()
    {
        (string, string)[] chain =
        [
            ("Top.cs", "class Top { Middle next; }"),
            ("A/Middle.cs", "class Middle { int Size() => 1.Twice(); }"),
            ("B/Numbers.cs", "static class Numbers { public static int Twice(this int Top) => Top * 2; }"),
        ];

        Assert.Empty(new FolderGraph("sample", chain).Cycles());
        Assert.Equal(
            [
                "A/ uses B/: Twice at A/Middle.cs:1",
                "B/ uses the root: Top at B/Back.cs:2",
                "the root uses A/: Middle at Top.cs:1",
            ],
            new FolderGraph("sample", [.. chain, ("B/Back.cs", "class Back\n    : Top;")]).Cycles()
        );
    }

    [Theory]
    [InlineData("FlyDiag.Workflows")]
    [InlineData("FlyDiag.Configuration")]
    [InlineData("FlyDiag.Kotlin")]
    public void A_library_knows_no_console(string library) =>
        Assert.Empty(ReferencesOf(library).Intersect(["System.Console", "Spectre.Console", "System.CommandLine"]));

    [Fact]
    public void The_command_line_starts_no_program_and_parses_no_configuration()
    {
        var references = ReferencesOf("flydiag");

        Assert.Contains("FlyDiag.Workflows", references);
        Assert.Empty(references.Intersect(["CliWrap", "System.Diagnostics.Process", "Tomlyn"]));
    }

    [Fact]
    public void One_class_starts_other_programs()
    {
        var starting = Directory
            .GetFiles(Checkout.PathOf("src"), "*.cs", SearchOption.AllDirectories)
            .Where(path => Regex.IsMatch(File.ReadAllText(path), @"CliWrap|\bProcess\.Start\("));

        Assert.Equal(["ExternalProgram.cs"], starting.Select(Path.GetFileName));
    }

    private static List<string> ReferencesOf(string assembly) =>
        [.. Assembly.Load(assembly).GetReferencedAssemblies().Select(reference => reference.Name)];
}
