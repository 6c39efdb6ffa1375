using System.Text.Json;
using System.Text.RegularExpressions;
using FlyDiag.Results.Storage;
using Spectre.Console;

namespace FlyDiag.Cli.Output;

/// <summary>
/// Writes results to stdout, and progress, warnings and errors to stderr. Colour is used only on a terminal, and never
/// if NO_COLOR is set.
/// </summary>
internal static partial class Terminal
{
    /// <summary>
    /// The width of redirected output, which is large enough to keep each row of a table on one line.
    /// </summary>
    private const int PipeWidth = 400;

    private static readonly Lazy<IAnsiConsole> LazyOut = new(() => Create(Console.Out, Console.IsOutputRedirected));
    private static readonly Lazy<IAnsiConsole> LazyProgress = new(() =>
        Create(Console.Error, Console.IsErrorRedirected)
    );

    public static IAnsiConsole Out => LazyOut.Value;

    public static IAnsiConsole Progress => LazyProgress.Value;

    public static void Line(string text) => Console.Out.WriteLine(OneLine(text));

    public static void Json<T>(T value) =>
        Console.Out.WriteLine(JsonSerializer.Serialize(value, ComparisonJson.Options));

    public static void Note(string text) => Console.Error.WriteLine(OneLine(text));

    /// <summary>Prints a line of the result on stdout, or on stderr if stdout is reserved for JSON.</summary>
    public static void ResultLine(bool json, string text) =>
        (json ? Console.Error : Console.Out).WriteLine(OneLine(text));

    public static void Warn(string text) => Note($"warning: {text}");

    public static void Error(string text) => Note($"flydiag: {text}");

    /// <summary>
    /// Replaces control characters with spaces. A commit's title or a server's message may contain line breaks and
    /// escape sequences.
    /// </summary>
    public static string OneLine(string text) => ControlCharacters().Replace(text, " ");

    private static IAnsiConsole Create(TextWriter writer, bool redirected)
    {
        var isPlain = redirected || !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(writer),
                Ansi = isPlain ? AnsiSupport.No : AnsiSupport.Detect,
                ColorSystem = isPlain ? ColorSystemSupport.NoColors : ColorSystemSupport.Detect,
                Interactive = isPlain ? InteractionSupport.No : InteractionSupport.Yes,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        if (redirected || console.Profile.Width <= 0)
        {
            console.Profile.Width = PipeWidth;
        }

        return console;
    }

    [GeneratedRegex(@"\p{Cc}+")]
    private static partial Regex ControlCharacters();
}
