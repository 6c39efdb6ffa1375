using System.Text;
using System.Text.Json;
using CliWrap;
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
        var reason = "the Kotlin server stopped without a word";
        var result = await ExternalProgram
            .Of([.. server, "--once"])
            .WithStandardInputPipe(PipeSource.FromString(text, Encoding.UTF8))
            .WithStandardOutputPipe(
                PipeTarget.ToDelegate(
                    line => shown(JsonSerializer.Deserialize<KotlinDiagnostic>(line, JsonSerializerOptions.Web)!),
                    Encoding.UTF8
                )
            )
            .WithStandardErrorPipe(PipeTarget.ToDelegate(line => reason = line, Encoding.UTF8))
            .ExecuteAsync(cancellation);
        if (!result.IsSuccess)
        {
            // Ctrl-C reaches the JVM too, and may end it first.
            cancellation.ThrowIfCancellationRequested();
            throw new InputException($"{path}: {reason}");
        }
    }
}
