using System.CommandLine;

namespace FlyDiag.Cli.Commands;

internal static class ImportCommand
{
    public static Command Create() => new("import");
}
