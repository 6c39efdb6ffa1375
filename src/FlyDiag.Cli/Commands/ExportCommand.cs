using System.CommandLine;

namespace FlyDiag.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create() => new("export");
}
