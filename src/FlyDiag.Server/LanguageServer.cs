using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Highlighting;
using FlyDiag.Input;
using FlyDiag.Lsp;

namespace FlyDiag.Server;

/// <summary>
/// Serves a pipeline over the Language Server Protocol. This class handles the protocol's life cycle, and dispatches
/// each message to its handler.
/// </summary>
public sealed class LanguageServer
{
    private const int IncrementalSync = 2;
    private const int WarningMessage = 2;

    private readonly MessageWriter client;
    private readonly OpenDocuments documents;
    private State state;

    private LanguageServer(MessageWriter client, OpenDocuments documents) =>
        (this.client, this.documents) = (client, documents);

    private enum State
    {
        Starting,
        Running,
        ShutDown,
    }

    /// <summary>Serves until <c>exit</c> or the end of the input.</summary>
    /// <returns>The exit code that the protocol requires: 0 after a <c>shutdown</c>, otherwise 1.</returns>
    /// <exception cref="InputException">
    /// The input is not framed as the protocol requires, or a message exceeds the size limit.
    /// </exception>
    public static int Serve(Highlighter highlighter, Stream input, Stream output)
    {
        var client = new MessageWriter(new BufferedStream(output));
        using var documents = new OpenDocuments(highlighter, client);
        var server = new LanguageServer(client, documents);
        var reader = new MessageReader(input, strict: false);
        var isServing = true;
        while (isServing && Read(reader) is { } body)
        {
            isServing = server.Handle(body);
        }

        return server.state == State.ShutDown ? 0 : 1;
    }

    private static byte[]? Read(MessageReader reader)
    {
        try
        {
            return reader.Read()?.Content;
        }
        catch (FramingException failure)
        {
            var cause = failure.AnnouncedBytes is null
                ? "has no valid Content-Length header"
                : $"is larger than the limit of {Limits.LspMessageBytes / Limits.Megabyte} MB";
            throw new InputException($"a message from the client {cause}", failure);
        }
    }

    /// <summary>Handles one message. Returns false if the server should exit.</summary>
    private bool Handle(byte[] body)
    {
        JsonNode? id = null;
        string? method = null;
        try
        {
            var message = JsonNode.Parse(body)?.AsObject() ?? throw new JsonException("a message must be an object");
            (id, method) = (message["id"], (string?)message["method"]);
            if (method is not null && id is not null)
            {
                HandleRequest(id, method, message["params"]);
            }
            else if (state == State.Running)
            {
                HandleNotification(method, message["params"]);
            }
        }
        catch (Exception failure)
            when (failure is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            if (method is not null && id is null)
            {
                client.Notify(
                    "window/logMessage",
                    new JsonObject
                    {
                        ["type"] = WarningMessage,
                        ["message"] = $"{method} was ignored: {failure.Message}",
                    }
                );
            }
            else
            {
                client.Fail(id, method is null ? ErrorCode.ParseError : ErrorCode.InvalidParams, failure.Message);
            }
        }

        return method != "exit";
    }

    private void HandleRequest(JsonNode id, string method, JsonNode? parameters)
    {
        switch (state, method)
        {
            case (State.Starting, "initialize"):
                state = State.Running;
                client.Reply(id, InitializeResult());
                break;
            case (State.Starting, _):
                client.Fail(id, ErrorCode.ServerNotInitialized, "the first request must be 'initialize'");
                break;
            case (State.ShutDown, _) or (_, "initialize"):
                client.Fail(id, ErrorCode.InvalidRequest, $"it is too late for '{method}'");
                break;
            case (_, "shutdown"):
                state = State.ShutDown;
                documents.Dispose();
                client.Reply(id, null);
                break;
            case (_, "textDocument/codeAction"):
                OfferFixes(id, parameters);
                break;
            case (_, SemanticTokens.Method):
                documents.AnswerTokens(id, parameters);
                break;
            default:
                client.Fail(id, ErrorCode.MethodNotFound, $"'{method}' is not supported");
                break;
        }
    }

    private void HandleNotification(string? method, JsonNode? parameters)
    {
        switch (method)
        {
            case "textDocument/didOpen":
                documents.Open(parameters);
                break;
            case "textDocument/didChange":
                documents.Change(parameters);
                break;
            case "textDocument/didClose":
                documents.Close(parameters);
                break;
        }
    }

    private void OfferFixes(JsonNode id, JsonNode? parameters)
    {
        var requestedKinds = parameters?["context"]?["only"]?.AsArray();
        var wantsQuickFixes = requestedKinds?.Any(kind => (string?)kind is "" or CodeActions.Kind) ?? true;
        if (!wantsQuickFixes || documents.Find(parameters) is not { } pass)
        {
            client.Reply(id, new JsonArray());
            return;
        }

        // The reply is built on a separate thread, so that the server can read the next change while the fixes' edits
        // are computed.
        var span = pass.Publisher.Positions.SpanOf(parameters.Required("range"));
        _ = CompilerThread.RunAsync(() => client.Reply(id, CodeActions.In(pass, span)));
    }

    private static JsonObject InitializeResult() =>
        new()
        {
            ["capabilities"] = new JsonObject
            {
                ["positionEncoding"] = "utf-16",
                ["textDocumentSync"] = new JsonObject { ["openClose"] = true, ["change"] = IncrementalSync },
                ["codeActionProvider"] = new JsonObject { ["codeActionKinds"] = new JsonArray(CodeActions.Kind) },
                ["semanticTokensProvider"] = SemanticTokens.Capability(),
                ["experimental"] = new JsonObject { [PassEndedNotification.Capability] = true },
            },
            ["serverInfo"] = new JsonObject
            {
                ["name"] = "flydiag",
                ["version"] = typeof(LanguageServer).Assembly.GetName().Version!.ToString(3),
            },
        };
}
