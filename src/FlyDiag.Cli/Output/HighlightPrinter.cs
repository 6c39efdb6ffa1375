using System.Text.Json;
using FlyDiag.Results;
using Spectre.Console;
using static System.FormattableString;

namespace FlyDiag.Cli.Output;

/// <summary>
/// Prints a pass: live for a reader, or after its end as one JSON object a line, when the fixes are known.
/// </summary>
internal sealed class HighlightPrinter(string file, bool json)
{
    private const int SlowestAnalyzers = 10;
    private const int LabelWidth = 12;

    private static readonly JsonSerializerOptions OneObjectALine = new(ResultJson.Options) { WriteIndented = false };

    public bool IsJson => json;

    /// <summary>Call as each diagnostic appears, with the fixes that it has by then.</summary>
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

        // Only the severity goes through the console's renderer, which would wrap a long line.
        Console.Out.Write(Terminal.OneLine(Row(Ms(line.Ms), Invariant($"{file}:{line.Line}:{line.Column}: "))));
        Terminal.Out.Write(new Text(line.Severity, colour));
        Terminal.Line($" {line.Id}: {line.Message}");
    }

    /// <summary>Call once after the pass, with every diagnostic in the order shown and all its fixes.</summary>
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
                    JsonSerializer.Serialize(line with { Ms = Math.Round(line.Ms, 3) }, OneObjectALine)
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
            var (name, time) in analyzers?.OrderByDescending(analyzer => analyzer.Value).Take(SlowestAnalyzers) ?? []
        )
        {
            Terminal.Line(Row("analyzer", $"{name}: {Ms(time.TotalMilliseconds)}"));
        }

        var shown =
            lines.Count == 0
                ? "no diagnostics"
                : Invariant($"{lines.Count} shown, the first after {lines[0].Ms:F1} ms");
        Terminal.Line(
            Row(
                total is { } end ? Ms(end.TotalMilliseconds) : "",
                $"done: {shown} (a cold pass; 'flydiag run' measures warm ones)"
            )
        );
    }

    private static string Row(string label, string text) => $"{label.PadLeft(LabelWidth)}  {text}";

    private static string Ms(double ms) => Invariant($"{ms:F1} ms");
}
