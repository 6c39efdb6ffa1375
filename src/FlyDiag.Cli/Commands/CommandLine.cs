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
    /// <summary>After Ctrl-C, the time to stop the subjects and store what was measured.</summary>
    private static readonly TimeSpan WindDown = TimeSpan.FromSeconds(60);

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
            RefuseMistakes(parsed);
            return await parsed.InvokeAsync(
                new InvocationConfiguration
                {
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = WindDown,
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

    /// <summary>A command's help text.</summary>
    public static string Describe(string summary, string example) => $"{summary}\nExample: flydiag {example}";

    private static void RefuseMistakes(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var unmatched = command.TreatUnmatchedTokensAsErrors ? parsed.UnmatchedTokens : [];
        var help = command is RootCommand ? "flydiag --help" : $"flydiag {command.Name} --help";

        // The parser takes an unknown flag for a positional argument wherever one is free.
        var beforeSeparator = parsed.Tokens.TakeWhile(token =>
            token.Type != System.CommandLine.Parsing.TokenType.DoubleDash
        );
        var positional = parsed
            .CommandResult.Children.OfType<System.CommandLine.Parsing.ArgumentResult>()
            .SelectMany(argument => argument.Tokens);
        var unknown = positional
            .Intersect(beforeSeparator)
            .Select(token => token.Value)
            .Concat(unmatched)
            .FirstOrDefault(value => value.Length > 1 && value[0] == '-');
        if (unknown is not null)
        {
            throw new InputException($"unknown option '{unknown}'; see '{help}'");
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
