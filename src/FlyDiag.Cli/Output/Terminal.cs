using System.Text.Json;
using System.Text.RegularExpressions;
using FlyDiag.Results.Storage;
using Spectre.Console;

namespace FlyDiag.Cli.Output;

/// <summary>
/// Results go to stdout; progress, warnings and errors to stderr. Colour only on a terminal, and never under NO_COLOR.
/// </summary>
internal static partial class Terminal
{
    /// <summary>Wide enough that a table sent down a pipe keeps each row on one line.</summary>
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

    /// <summary>A line of the result, unless stdout is taken by JSON.</summary>
    public static void Beside(bool json, string text) => (json ? Console.Error : Console.Out).WriteLine(OneLine(text));

    public static void Warn(string text) => Note($"warning: {text}");

    public static void Error(string text) => Note($"flydiag: {text}");

    /// <summary>Without line breaks and escape sequences, which a title or a server's message may hold.</summary>
    public static string OneLine(string text) => ControlCharacters().Replace(text, " ");

    private static IAnsiConsole Create(TextWriter writer, bool redirected)
    {
        var plain = redirected || !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(writer),
                Ansi = plain ? AnsiSupport.No : AnsiSupport.Detect,
                ColorSystem = plain ? ColorSystemSupport.NoColors : ColorSystemSupport.Detect,
                Interactive = plain ? InteractionSupport.No : InteractionSupport.Yes,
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
