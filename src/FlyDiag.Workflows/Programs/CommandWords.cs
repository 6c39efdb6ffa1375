using System.Text.RegularExpressions;

namespace FlyDiag.Workflows.Programs;

/// <summary>Decides which words of a command line name code that runs, as opposed to options and input.</summary>
internal static partial class CommandWords
{
    public static bool IsShell(string program) => Path.GetFileName(program) is "sh" or "bash" or "dash" or "zsh";

    public static bool IsInterpreter(string program) =>
        IsShell(program) || Interpreter().IsMatch(Path.GetFileName(program));

    public static bool NamesCode(string path) => CodeEnding().IsMatch(path);

    /// <summary>
    /// Returns the script that an interpreter is told to run, which is the first argument that is not an option. The
    /// word need not name a file. Returns null if the command starts no interpreter, or names no script.
    /// </summary>
    public static string? ScriptOf(IReadOnlyList<string> words) =>
        words is [var program, ..] && IsInterpreter(program)
            ? words
                .Skip(1)
                .TakeWhile(word => word is not ("-m" or "-c" or "-e"))
                .FirstOrDefault(word => !word.StartsWith('-') && word is not ("exec" or "run"))
            : null;

    [GeneratedRegex(@"\A(node|nodejs|bun|deno|python|pypy|ruby|perl|php|lua|java|dotnet|mono)[0-9.]*(exe)?\z")]
    private static partial Regex Interpreter();

    [GeneratedRegex(@"\.([cm]?js|py|rb|sh|dll|jar|so|dylib|exe|node|wasm)\z")]
    private static partial Regex CodeEnding();
}
