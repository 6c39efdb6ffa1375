using System.Text.Json;

namespace FlyDiag.Measuring.Lsp;

/// <summary>The parts of an LSP diagnostic that the harness uses.</summary>
/// <param name="Line">The line on which the diagnostic starts (0-based).</param>
internal sealed record Diagnostic(int Line, int Character, bool IsError, string? Code, string Message)
{
    private const int ErrorSeverity = 1;

    public static IReadOnlyList<Diagnostic> ListFrom(JsonElement array) =>
        [
            .. array
                .Items()
                .Select(item => new Diagnostic(
                    item.At("range", "start", "line").Integer() ?? -1,
                    item.At("range", "start", "character").Integer() ?? 0,
                    (item.At("severity").Integer() ?? ErrorSeverity) == ErrorSeverity,
                    item.At("code").Text(),
                    item.At("message").Text() ?? item.At("message", "value").Text() ?? ""
                )),
        ];
}
