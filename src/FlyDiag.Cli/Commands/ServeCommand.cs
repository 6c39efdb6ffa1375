using System.CommandLine;

namespace FlyDiag.Cli.Commands;

internal static class ServeCommand
{
    public static Command Create() => new("serve");
}
