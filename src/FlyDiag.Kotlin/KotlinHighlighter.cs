using System.Text;
using System.Text.Json;
using FlyDiag.Input;

namespace FlyDiag.Kotlin;

internal static class KotlinHighlighter
{
    /// <summary>
    /// One pass over a lone file in a new JVM. Each diagnostic goes to <paramref name="shown"/> as it appears.
    /// </summary>
    internal static async Task HighlightAsync(
        string path,
        string pipeline,
        Action<KotlinDiagnostic> shown,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        var text = TextFile.Read(path, Limits.SourceFileBytes);
        var server = await KotlinServer.CommandAsync(pipeline, null, note, cancellation);
        var result = await new ExternalProgram([.. server, "--once"]).RunAsync(
            (input, ended) => input.WriteAsync(Encoding.UTF8.GetBytes(text), ended).AsTask(),
            line => shown(JsonSerializer.Deserialize<KotlinDiagnostic>(line, JsonSerializerOptions.Web)!),
            cancellation
        );
        if (!result.IsSuccess)
        {
            // Ctrl-C reaches the JVM too, and may end it first.
            cancellation.ThrowIfCancellationRequested();
            var reason = result
                .StandardError.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
                .LastOrDefault();
            throw new InputException($"{path}: {reason ?? "the Kotlin server stopped without a word"}");
        }
    }
}
