using System.CommandLine;

namespace FlyDiag.Cli.Commands;

internal static class DetectCommand
{
    public static Command Create() => new("detect");
}
