using System.IO.Pipelines;
using System.Text.Json;
using System.Threading.Channels;
using FlyDiag.Server;
using StreamJsonRpc;

namespace FlyDiag.Highlighting.Tests;

/// <summary>The server in this process, and a client for it that shares none of its code.</summary>
internal sealed class ServerSession : IDisposable
{
    public const string Uri = "file:///work%20space/Lone.cs";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Channel<(string Method, JsonElement Parameters)> notifications = Channel.CreateUnbounded<(
        string,
        JsonElement
    )>();

    private ServerSession(Highlighter highlighter)
    {
        var (toServer, toClient) = (new Pipe(), new Pipe());
        ExitCode = Task.Factory.StartNew(
            () => LanguageServer.Serve(highlighter, toServer.Reader.AsStream(), toClient.Writer.AsStream()),
            TaskCreationOptions.LongRunning
        );
        Rpc = new JsonRpc(
            new HeaderDelimitedMessageHandler(toServer.Writer, toClient.Reader, new SystemTextJsonFormatter())
        );
        foreach (var method in new[] { "textDocument/publishDiagnostics", "$/flydiag/passEnded" })
        {
            Action<JsonElement> keep = parameters => notifications.Writer.TryWrite((method, parameters.Clone()));
            Rpc.AddLocalRpcMethod(
                keep.Method,
                keep.Target,
                new JsonRpcMethodAttribute(method) { UseSingleObjectParameterDeserialization = true }
            );
        }

        Rpc.StartListening();
    }

    public JsonRpc Rpc { get; }

    public Task<int> ExitCode { get; }

    public static async Task<ServerSession> StartAsync(
        string pipeline = Pipeline.FileScoped,
        bool initialize = true,
        string project = null
    )
    {
        var session = new ServerSession(
            await Highlighter.CreateAsync(pipeline, project, analyzerPaths: [], CancellationToken.None)
        );
        if (initialize)
        {
            await session.AskAsync("initialize", new { capabilities = new { } });
        }

        return session;
    }

    public static object Range(int line, int character, int endLine, int endCharacter) =>
        new { start = new { line, character }, end = new { line = endLine, character = endCharacter } };

    public Task<JsonElement> AskAsync(string method, object parameters) =>
        Rpc.InvokeWithParameterObjectAsync<JsonElement>(method, parameters).WaitAsync(Patience);

    public Task OpenAsync(string text, string uri = Uri) =>
        Rpc.NotifyWithParameterObjectAsync(
            "textDocument/didOpen",
            new
            {
                textDocument = new
                {
                    uri,
                    languageId = "csharp",
                    version = 1,
                    text,
                },
            }
        );

    public Task ChangeAsync(int version, params object[] contentChanges) =>
        Rpc.NotifyWithParameterObjectAsync(
            "textDocument/didChange",
            new { textDocument = new { uri = Uri, version }, contentChanges }
        );

    public async Task<(string Method, JsonElement Parameters)> NextAsync() =>
        await notifications.Reader.ReadAsync().AsTask().WaitAsync(Patience);

    /// <summary>Reads up to the next end of a pass.</summary>
    public async Task<(List<JsonElement> Publications, JsonElement End)> PassAsync()
    {
        List<JsonElement> publications = [];
        while (true)
        {
            var (method, parameters) = await NextAsync();
            if (method == "$/flydiag/passEnded")
            {
                return (publications, parameters);
            }

            publications.Add(parameters);
        }
    }

    /// <summary>The next pass's last list, each diagnostic as <c>code line:start-end</c>.</summary>
    public async Task<List<string>> SettledAsync() =>
        [
            .. (await PassAsync())
                .Publications[^1]
                .GetProperty("diagnostics")
                .EnumerateArray()
                .Select(diagnostic =>
                {
                    var (start, end) = (
                        diagnostic.GetProperty("range").GetProperty("start"),
                        diagnostic.GetProperty("range").GetProperty("end")
                    );
                    return $"{diagnostic.GetProperty("code")} "
                        + $"{start.GetProperty("line")}:{start.GetProperty("character")}-{end.GetProperty("character")}";
                })
                .Order(StringComparer.Ordinal),
        ];

    public void Dispose() => Rpc.Dispose();
}
