using CliWrap;

namespace FlyDiag.Kotlin;

internal static class ExternalProgram
{
    /// <summary>The caller looks at the exit code.</summary>
    public static Command Of(params string[] command) =>
        CliWrap.Cli.Wrap(command[0]).WithArguments(command[1..]).WithValidation(CommandResultValidation.None);
}
