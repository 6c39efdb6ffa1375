using System.Text.Json;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using Spectre.Console;
using static System.FormattableString;

namespace FlyDiag.Cli.Output;

/// <summary>
/// Prints the diagnostics of one pass for <c>highlight</c>. Text is printed as each diagnostic appears. JSON, one
/// object per line, is printed after the pass, because only then are all the fixes known.
/// </summary>
internal sealed class HighlightPrinter(string file, bool json)
{
    private const int MaxAnalyzersListed = 10;
    private const int LabelWidth = 12;

    private static readonly JsonSerializerOptions SingleLineJson = new(ResultJson.Options) { WriteIndented = false };

    public bool IsJson => json;

    /// <summary>
    /// Prints a diagnostic, unless the output is JSON. Call this as each diagnostic appears, with the fixes that it has
    /// so far.
    /// </summary>
    public void Show(HighlightLine line)
    {
        if (json)
        {
            return;
        }

        var colour = line.Severity switch
        {
            "error" => Color.Red,
            "warning" => Color.Yellow,
            _ => Color.Grey,
        };

        // Spectre's renderer would wrap a long line, so only the severity, which has a colour, goes through it.
        Console.Out.Write(Terminal.OneLine(Row(Ms(line.Ms), Invariant($"{file}:{line.Line}:{line.Column}: "))));
        Terminal.Out.Write(new Text(line.Severity, colour));
        Terminal.Line($" {line.Id}: {line.Message}");
    }

    /// <summary>
    /// Prints the JSON or, for text, the fixes, the slowest analyzers and a summary. Call this once after the pass.
    /// </summary>
    /// <param name="lines">Every diagnostic in the order shown, each with all of its fixes.</param>
    /// <param name="total">The duration of the pass, or null if it is not known.</param>
    public void End(
        IReadOnlyList<HighlightLine> lines,
        TimeSpan? total,
        IReadOnlyDictionary<string, TimeSpan>? analyzers = null
    )
    {
        if (json)
        {
            foreach (var line in lines)
            {
                Console.Out.WriteLine(
                    JsonSerializer.Serialize(line with { Ms = Math.Round(line.Ms, 3) }, SingleLineJson)
                );
            }

            return;
        }

        foreach (var line in lines.Where(line => line.Fixes.Count > 0))
        {
            Terminal.Line(
                Row("fixes", Invariant($"{file}:{line.Line}:{line.Column}: {string.Join("; ", line.Fixes)}"))
            );
        }

        foreach (
            var (name, time) in analyzers?.OrderByDescending(analyzer => analyzer.Value).Take(MaxAnalyzersListed) ?? []
        )
        {
            Terminal.Line(Row("analyzer", $"{name}: {Ms(time.TotalMilliseconds)}"));
        }

        var shown =
            lines.Count == 0
                ? "no diagnostics"
                : Invariant($"{Wording.Count(lines.Count, "diagnostic")}, the first after {lines[0].Ms:F1} ms");
        Terminal.Line(
            Row(
                total is { } end ? Ms(end.TotalMilliseconds) : "",
                $"done: {shown} (this includes warming up, which 'flydiag run' leaves out)"
            )
        );
    }

    private static string Row(string label, string text) => $"{label.PadLeft(LabelWidth)}  {text}";

    private static string Ms(double ms) => Invariant($"{ms:F1} ms");
}
