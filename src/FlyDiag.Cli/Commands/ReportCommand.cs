using System.CommandLine;

namespace FlyDiag.Cli.Commands;

internal static class ReportCommand
{
    public static Command Create() => new("report");
}
