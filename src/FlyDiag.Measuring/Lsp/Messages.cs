using System.Text.Json.Nodes;

namespace FlyDiag.Measuring.Lsp;

/// <summary>Builds the messages that the client sends, as LSP 3.17 defines them.</summary>
internal static class Messages
{
    private const string JsonRpc = "2.0";

    public static object Initialize(int id, Subject subject) =>
        Request(
            id,
            "initialize",
            new
            {
                processId = Environment.ProcessId,
                clientInfo = new { name = "flydiag" },
                rootPath = subject.Workspace,
                rootUri = DocumentUri.Of(subject.Workspace),
                workspaceFolders = WorkspaceFolders(subject),
                initializationOptions = subject.InitializationOptions ?? (object)new { },
                capabilities = Capabilities(subject),
            }
        );

    public static object[] WorkspaceFolders(Subject subject) =>
        [new { uri = DocumentUri.Of(subject.Workspace), name = Path.GetFileName(subject.Workspace) }];

    public static object Initialized() => Notification("initialized", new { });

    public static object DidChangeConfiguration(object? settings) =>
        Notification("workspace/didChangeConfiguration", new { settings });

    public static object DidOpen(DocumentUri document, string languageId, int version, string text) =>
        Notification(
            "textDocument/didOpen",
            new
            {
                textDocument = new
                {
                    uri = document.Text,
                    languageId,
                    version,
                    text,
                },
            }
        );

    public static object DidReplaceText(DocumentUri document, int version, string text) =>
        DidChange(document, version, new { text });

    /// <summary>
    /// Builds a change that replaces whole lines. The client never edits part of a line, because character 0 is the
    /// same position in every position encoding.
    /// </summary>
    public static object DidReplaceLines(
        DocumentUri document,
        int version,
        int firstLine,
        int lineCount,
        string text
    ) =>
        DidChange(
            document,
            version,
            new
            {
                range = new
                {
                    start = new { line = firstLine, character = 0 },
                    end = new { line = firstLine + lineCount, character = 0 },
                },
                text,
            }
        );

    public static object DidClose(DocumentUri document) =>
        Notification("textDocument/didClose", new { textDocument = new { uri = document.Text } });

    public static object DidSave(DocumentUri document, string? text)
    {
        var textDocument = new { uri = document.Text };
        return Notification("textDocument/didSave", text is null ? new { textDocument } : new { textDocument, text });
    }

    public static object DidChangeWatchedFile(DocumentUri document, FileChange change) =>
        Notification(FileWatchers.Method, new { changes = new[] { new { uri = document.Text, type = (int)change } } });

    public static object Cancel(int id) => Notification("$/cancelRequest", new { id });

    public static object Configured(ClientMessage message, int id) =>
        message.IsRequest
            ? Request(id, message.Method, message.Params ?? new JsonObject())
            : Notification(message.Method, message.Params ?? new JsonObject());

    public static object Pull(int id, DocumentUri document, string? identifier)
    {
        var textDocument = new { uri = document.Text };
        return Request(
            id,
            "textDocument/diagnostic",
            identifier is null ? new { textDocument } : new { textDocument, identifier }
        );
    }

    public static object Shutdown(int id) =>
        new
        {
            jsonrpc = JsonRpc,
            id,
            method = "shutdown",
        };

    public static object Exit() => new { jsonrpc = JsonRpc, method = "exit" };

    public static object Reply(object id, object? result) =>
        new
        {
            jsonrpc = JsonRpc,
            id,
            result,
        };

    public static object MethodNotFound(object id, string method) =>
        new
        {
            jsonrpc = JsonRpc,
            id,
            error = new { code = -32601, message = $"{method} is not supported" },
        };

    private static object DidChange(DocumentUri document, int version, object change) =>
        Notification(
            "textDocument/didChange",
            new { textDocument = new { uri = document.Text, version }, contentChanges = new[] { change } }
        );

    public static object Request(int id, string method, object @params) =>
        new
        {
            jsonrpc = JsonRpc,
            id,
            method,
            @params,
        };

    private static object Notification(string method, object @params) =>
        new
        {
            jsonrpc = JsonRpc,
            method,
            @params,
        };

    private static object Capabilities(Subject subject)
    {
        var textDocument = new Dictionary<string, object>
        {
            ["synchronization"] = new { dynamicRegistration = true, didSave = true },
            ["publishDiagnostics"] = new
            {
                versionSupport = true,
                relatedInformation = true,
                tagSupport = new { valueSet = (int[])[1, 2] },
            },
        };
        var workspace = new Dictionary<string, object>
        {
            ["configuration"] = true,
            ["workspaceFolders"] = true,
            ["didChangeWatchedFiles"] = new { dynamicRegistration = true, relativePatternSupport = true },
        };
        foreach (var (name, capability) in subject.RequestCapabilities)
        {
            textDocument[name] = capability;
        }

        if (textDocument.ContainsKey("semanticTokens"))
        {
            workspace["semanticTokens"] = new { refreshSupport = true };
        }

        if (subject.Diagnostics != DiagnosticsMode.Push)
        {
            textDocument["diagnostic"] = new { dynamicRegistration = true };
            workspace["diagnostics"] = new { refreshSupport = true };
        }

        return new
        {
            general = new { positionEncodings = (string[])["utf-16", "utf-8", "utf-32"] },
            window = new { workDoneProgress = true },
            experimental = new { serverStatusNotification = true },
            workspace,
            textDocument,
        };
    }
}
