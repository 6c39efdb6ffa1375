using System.CommandLine;

namespace FlyDiag.Cli.Commands;

internal static class HighlightCommand
{
    public static Command Create() => new("highlight");
}
