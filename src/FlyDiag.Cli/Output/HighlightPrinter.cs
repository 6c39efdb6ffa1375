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
        Console.Out.Write(Terminal.OneLine(Invariant($"{line.Ms, 9:F1} ms  {file}:{line.Line}:{line.Column}: ")));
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
                Invariant($"{"fixes", 12}  {file}:{line.Line}:{line.Column}: {string.Join("; ", line.Fixes)}")
            );
        }

        foreach (
            var (name, time) in analyzers?.OrderByDescending(analyzer => analyzer.Value).Take(SlowestAnalyzers) ?? []
        )
        {
            Terminal.Line(Invariant($"{"analyzer", 12}  {name}: {time.TotalMilliseconds:F1} ms"));
        }

        var shown =
            lines.Count == 0
                ? "no diagnostics"
                : Invariant($"{lines.Count} shown, the first after {lines[0].Ms:F1} ms");
        Terminal.Line(
            Invariant(
                $"{(total is { } end ? Invariant($"{end.TotalMilliseconds:F1} ms") : ""), 12}  done: {shown} (a cold pass; 'flydiag run' measures warm ones)"
            )
        );
    }
}
