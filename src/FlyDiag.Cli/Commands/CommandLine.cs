using System.CommandLine;
using System.Text;
using FlyDiag.Cli.Output;
using FlyDiag.Input;

namespace FlyDiag.Cli.Commands;

/// <summary>
/// Parses the arguments, runs the command, and turns every expected failure into one line and an exit code.
/// </summary>
internal static class CommandLine
{
    /// <summary>The time that a command has after Ctrl-C to stop its subjects and store what it has measured.</summary>
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(60);

    public static async Task<int> RunAsync(string[] arguments, IEnumerable<Command> commands)
    {
        Console.OutputEncoding = new UTF8Encoding(false);
        var root = new RootCommand(
            "Measures how long after a keystroke the red underline appears, and finds the commit that made it worse."
        );
        foreach (var command in commands)
        {
            root.Add(command);
        }

        var parsed = root.Parse(
            arguments.Length == 0 ? ["run"] : arguments,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        try
        {
            ThrowOnUsageErrors(parsed);
            return await parsed.InvokeAsync(
                new InvocationConfiguration
                {
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = ShutdownTimeout,
                }
            );
        }
        catch (Exception failure) when (failure is InputException or IOException or UnauthorizedAccessException)
        {
            Terminal.Error(failure.Message);
            return ExitCode.BadInput;
        }
        catch (OperationCanceledException)
        {
            Terminal.Error("interrupted");
            return ExitCode.Interrupted;
        }
    }

    /// <summary>Returns a command's help text, which is its summary followed by an example.</summary>
    public static string Describe(string summary, string example) => $"{summary}\nExample: flydiag {example}";

    private static void ThrowOnUsageErrors(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var unmatchedTokens = command.TreatUnmatchedTokensAsErrors ? parsed.UnmatchedTokens : [];
        var help = command is RootCommand ? "flydiag --help" : $"flydiag {command.Name} --help";

        // The parser accepts an unknown option as a positional argument if the command has room for one. So the
        // positional arguments before "--" are checked for a leading dash too.
        var beforeSeparator = parsed.Tokens.TakeWhile(token =>
            token.Type != System.CommandLine.Parsing.TokenType.DoubleDash
        );
        var positional = parsed
            .CommandResult.Children.OfType<System.CommandLine.Parsing.ArgumentResult>()
            .SelectMany(argument => argument.Tokens);
        var unknownOption = positional
            .Intersect(beforeSeparator)
            .Select(token => token.Value)
            .Concat(unmatchedTokens)
            .FirstOrDefault(value => value.Length > 1 && value[0] == '-');
        if (unknownOption is not null)
        {
            throw new InputException($"unknown option '{unknownOption}'; see '{help}'");
        }

        if (parsed.Errors.Count > 0)
        {
            var cause =
                command is RootCommand && parsed.UnmatchedTokens is [var name, ..]
                    ? $"unknown command '{name}'"
                    : parsed.Errors[0].Message;
            throw new InputException($"{cause.TrimEnd('.')}; see '{help}'");
        }
    }
}
