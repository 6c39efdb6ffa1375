using System.CommandLine;

namespace FlyDiag.Cli.Commands;

/// <summary>The options that are shared by commands of every kind, whether or not they measure.</summary>
internal static class CommonOptions
{
    public static Option<string> Reports { get; } =
        new("--reports")
        {
            Description = "The folder of results and charts",
            HelpName = "DIR",
            DefaultValueFactory = _ => "reports",
        };

    public static Option<bool> Json { get; } =
        new("--json") { Description = "Print JSON, and nothing else, on stdout" };
}
