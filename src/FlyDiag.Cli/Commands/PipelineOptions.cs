using System.CommandLine;
using FlyDiag.Highlighting;

namespace FlyDiag.Cli.Commands;

/// <summary>
/// The options with which <c>highlight</c> and <c>serve</c> choose a pipeline, a project and analyzers.
/// </summary>
internal static class PipelineOptions
{
    public static Option<string> Name { get; } =
        new("--pipeline")
        {
            Description = $"One of {string.Join(", ", Pipeline.Names)}",
            HelpName = "P",
            DefaultValueFactory = _ => Pipeline.FileScoped,
        };

    public static Option<string?> Project { get; } =
        new("--project")
        {
            Description = "Compile with this restored project's files, references, settings and analyzers",
            HelpName = "X.csproj",
        };

    public static Option<string[]> Analyzers { get; } =
        new("--analyzer") { Description = "Also run the analyzers in this assembly; repeatable", HelpName = "DLL" };

    public static Task<Highlighter> LoadAsync(ParseResult parsed, CancellationToken cancellation) =>
        Highlighter.CreateAsync(
            parsed.GetRequiredValue(Name),
            parsed.GetValue(Project),
            parsed.GetValue(Analyzers) ?? [],
            cancellation
        );
}
