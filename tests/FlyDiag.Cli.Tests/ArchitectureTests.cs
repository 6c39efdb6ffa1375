using System.Reflection;

namespace FlyDiag.Cli.Tests;

public sealed class ArchitectureTests
{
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

    private static List<string> ReferencesOf(string assembly) =>
        [.. Assembly.Load(assembly).GetReferencedAssemblies().Select(reference => reference.Name)];
}
