using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace FlyDiag.Kotlin.Tests;

/// <summary>
/// The real server, message by message, so that tests see the order of events and can send what no client would.
/// </summary>
internal sealed class ServerProcess(Process process) : IDisposable
{
    public const string Uri = "file:///work%20space/Corpus.kt";
    public const string PassEnded = "$/flydiag/passEnded";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Task<string> errors = process.StandardError.ReadToEndAsync();

    public JsonNode Initialized { get; private set; }

    public static async Task<ServerProcess> StartAsync(string pipeline, KotlinProject project = null)
    {
        await KotlinTools.RequireAsync();
        var command = await KotlinServer.CommandAsync(pipeline, project ?? new(null, []), null, _ => { }, default);
        var server = new ServerProcess(
            Process.Start(
                new ProcessStartInfo(command[0], command[1..])
                {
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            )
        );
        server.Initialized = (await server.RequestAsync("initialize"))["result"];
        return server;
    }

    public void Open(string text, int version = 1, string uri = Uri) =>
        Notify(
            "textDocument/didOpen",
            new
            {
                textDocument = new
                {
                    uri,
                    languageId = "kotlin",
                    version,
                    text,
                },
            }
        );

    public void Change(int version, params object[] contentChanges) =>
        Notify("textDocument/didChange", new { textDocument = new { uri = Uri, version }, contentChanges });

    public void Notify(string method, object parameters) =>
        Send(
            JsonSerializer.Serialize(
                new
                {
                    jsonrpc = "2.0",
                    method,
                    @params = parameters,
                }
            )
        );

    public Task<JsonNode> RequestAsync(string method)
    {
        Send(
            JsonSerializer.Serialize(
                new
                {
                    jsonrpc = "2.0",
                    id = 1,
                    method,
                    @params = new { },
                }
            )
        );
        return ReadAsync();
    }

    public void Send(string body) => SendRaw($"Content-Length: {Encoding.UTF8.GetByteCount(body)}\r\n\r\n{body}");

    public void SendRaw(string text)
    {
        process.StandardInput.BaseStream.Write(Encoding.UTF8.GetBytes(text));
        process.StandardInput.BaseStream.Flush();
    }

    public Task<JsonNode> ReadAsync() => Task.Run(Read).WaitAsync(Patience);

    /// <summary>Every message up to the next end of a pass, which is the last.</summary>
    public async Task<List<JsonNode>> ReadPassAsync()
    {
        List<JsonNode> messages = [];
        do
        {
            messages.Add(await ReadAsync());
        } while ((string)messages[^1]["method"] != PassEnded);
        return messages;
    }

    public void CloseInput() => process.StandardInput.Close();

    public async Task<(int Code, string Errors)> ExitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Patience);
        return (process.ExitCode, await errors);
    }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }

    private JsonNode Read()
    {
        var output = process.StandardOutput.BaseStream;
        var header = "";
        while (!header.EndsWith("\r\n\r\n", StringComparison.Ordinal))
        {
            header += output.ReadByte() is >= 0 and var next
                ? (char)next
                : throw new IOException($"the server stopped: {errors.Result}");
        }

        var body = new byte[int.Parse(header["Content-Length:".Length..], CultureInfo.InvariantCulture)];
        output.ReadExactly(body);
        return JsonNode.Parse(body);
    }
}
