using System.CommandLine;

namespace FlyDiag.Cli.Commands;

internal static class CorpusCommand
{
    public static Command Create() => new("corpus");
}
