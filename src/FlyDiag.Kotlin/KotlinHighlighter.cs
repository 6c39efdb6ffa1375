using System.Text;
using System.Text.Json;
using FlyDiag.Input;

namespace FlyDiag.Kotlin;

/// <summary>Runs the Kotlin server for the <c>highlight</c> command.</summary>
internal static class KotlinHighlighter
{
    /// <summary>
    /// Runs one pass over a single file in a new JVM, and calls <paramref name="onDiagnostic"/> as each diagnostic
    /// appears.
    /// </summary>
    internal static async Task HighlightAsync(
        string path,
        string pipeline,
        Action<KotlinDiagnostic> onDiagnostic,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        var text = TextFile.Read(path, Limits.SourceFileBytes);
        var server = await KotlinServer.CommandAsync(pipeline, null, note, cancellation);
        var result = await new ExternalProgram([.. server, "--once"]).RunAsync(
            (input, inputCancellation) => input.WriteAsync(Encoding.UTF8.GetBytes(text), inputCancellation).AsTask(),
            line => onDiagnostic(JsonSerializer.Deserialize<KotlinDiagnostic>(line, JsonSerializerOptions.Web)!),
            cancellation
        );
        if (!result.IsSuccess)
        {
            // The JVM receives Ctrl-C too and may exit first. That is a cancellation, and not a failure of the server.
            cancellation.ThrowIfCancellationRequested();
            var reason = result
                .StandardError.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
                .LastOrDefault();
            throw new InputException($"{path}: {reason ?? "the Kotlin server stopped without an error message"}");
        }
    }
}
