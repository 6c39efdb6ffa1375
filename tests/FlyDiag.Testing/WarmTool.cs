using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using CliWrap.Buffered;

namespace FlyDiag.Testing;

/// <summary>
/// A flydiag process that runs one command after another. Most of a short command's CPU time goes to the JIT, and a
/// process that has run earlier commands has already spent it. <see cref="StartupHook"/> is the other end.
/// </summary>
internal sealed class WarmTool
{
    /// <summary>This ends a command's part of both output streams. The line before it has the exit code.</summary>
    public const string EndMark = "\n[end of the command]\n";

    private static readonly ConcurrentStack<WarmTool> Idle = [];

    private readonly Process process = Process.Start(
        new ProcessStartInfo("dotnet", [ScratchFolder.FlydiagAssembly])
        {
            Environment = { ["DOTNET_STARTUP_HOOKS"] = typeof(WarmTool).Assembly.Location },
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        }
    );

    /// <summary>Runs a command in an idle process, or in a new one if all are busy.</summary>
    public static async Task<BufferedCommandResult> RunAsync(Request request, CancellationToken cancellation)
    {
        var tool = Idle.TryPop(out var idle) ? idle : new WarmTool();
        var (process, started) = (tool.process, DateTimeOffset.Now);
        using var killing = cancellation.Register(() => process.Kill(entireProcessTree: true));
        await process.StandardInput.WriteLineAsync(JsonSerializer.Serialize(request));
        var parts = await Task.WhenAll(ReadPartAsync(process.StandardOutput), ReadPartAsync(process.StandardError));
        var (output, errors) = (parts[0], parts[1]);
        if (output.ExitCode is not { } exitCode)
        {
            throw new InvalidOperationException($"flydiag crashed or hung:\n{errors.Text}\n{output.Text}");
        }

        killing.Unregister();
        Idle.Push(tool);
        return new BufferedCommandResult(exitCode, started, DateTimeOffset.Now, output.Text, errors.Text);
    }

    /// <summary>Reads one command's part of a stream. The exit code is null if the process has ended instead.</summary>
    private static async Task<(string Text, int? ExitCode)> ReadPartAsync(StreamReader stream)
    {
        var (text, buffer) = ("", new char[1 << 16]);
        while (!text.EndsWith(EndMark, StringComparison.Ordinal))
        {
            var length = await stream.ReadAsync(buffer);
            if (length == 0)
            {
                return (text, null);
            }

            text += new string(buffer, 0, length);
        }

        text = text[..^EndMark.Length];
        var lastLine = text.LastIndexOf('\n');
        return (text[..lastLine], int.Parse(text[lastLine..], CultureInfo.InvariantCulture));
    }

    /// <param name="Variables">The variables that differ from the test's own. Null removes one.</param>
    public sealed record Request(string[] Arguments, string Folder, Dictionary<string, string> Variables);
}
