using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Lsp;

/// <summary>
/// The editor's side of an LSP connection. It answers the server's requests whenever they come, and queues the events
/// that a measurement needs.
/// </summary>
internal sealed class LspClient
{
    private const int InitializeId = 1;
    private const int MostLoggedWarnings = 2;

    private readonly Transport transport;
    private readonly Subject subject;
    private readonly Channel<ServerEvent> events = Channel.CreateUnbounded<ServerEvent>();
    private readonly ConcurrentDictionary<string, string> workInProgress = [];
    private readonly ConcurrentDictionary<string, bool> missingSettings = [];
    private readonly Action<string> warn;
    private volatile bool isReady;
    private volatile bool isShuttingDown;
    private volatile ServerTraits traits = new();
    private int loggedWarnings;
    private int lastId = InitializeId;

    public LspClient(Transport transport, Subject subject, Action<string> warn)
    {
        // Warnings that a server sends while it shuts down have no bearing on its times.
        this.warn = text =>
        {
            if (!isShuttingDown)
            {
                warn(text);
            }
        };
        isReady = subject.Ready is null;
        this.transport = transport;
        this.subject = subject;
        _ = DispatchAsync();
    }

    /// <summary>
    /// The server's events, in order. The channel completes when the connection ends, with an exception if the server
    /// broke the protocol.
    /// </summary>
    public ChannelReader<ServerEvent> Events => events.Reader;

    public ServerTraits Traits => traits;

    public bool ReportsWorkInProgress => !workInProgress.IsEmpty;

    /// <summary>The last error that the server showed or logged over LSP.</summary>
    public string? LastError { get; private set; }

    /// <summary>
    /// Whether the server has sent the signal configured as <c>ready</c>. True if none is configured.
    /// </summary>
    public bool IsReady => isReady;

    /// <summary>The sections of the settings that the server asked for and that are not configured.</summary>
    public IEnumerable<string> MissingSettings => missingSettings.Keys.Order(StringComparer.Ordinal);

    public int NextId() => ++lastId;

    public async Task InitializeAsync(CancellationToken cancellation)
    {
        _ = transport.SendAsync(Messages.Initialize(InitializeId, subject));
        var reply = await ReplyAsync(InitializeId, cancellation);
        if (reply.Error.IsPresent())
        {
            throw new SubjectFailedException(
                CaseStatus.Crashed,
                $"refused to initialize: {reply.Error.At("message").Text()}"
            );
        }

        // Some servers wait for the settings. If there are none, the client sends null, as VS Code does. An empty
        // object would switch off features that some servers have on by default.
        _ = transport.SendAsync([
            Messages.Initialized(),
            Messages.DidChangeConfiguration(subject.Settings),
            .. subject.AfterInitialized.Select(message => Messages.Configured(message, NextId())),
        ]);
    }

    public async Task ShutDownAsync(CancellationToken cancellation)
    {
        isShuttingDown = true;
        var id = NextId();
        _ = transport.SendAsync(Messages.Shutdown(id));
        await ReplyAsync(id, cancellation);
        _ = transport.SendAsync(Messages.Exit());
        transport.EndInput();
    }

    private async Task<Replied> ReplyAsync(int id, CancellationToken cancellation)
    {
        while (true)
        {
            if (await Events.ReadAsync(cancellation) is Replied reply && reply.Id == id)
            {
                return reply;
            }
        }
    }

    private async Task DispatchAsync()
    {
        try
        {
            await foreach (var raw in transport.ReceiveAsync())
            {
                if (Dispatch(JsonElement.Parse(raw.Content), raw.Arrived) is { } serverEvent)
                {
                    events.Writer.TryWrite(serverEvent);
                }
            }

            events.Writer.Complete();
        }
        catch (Exception failure) when (failure is InvalidDataException or JsonException or InvalidOperationException)
        {
            events.Writer.Complete(
                failure as InvalidDataException
                    ?? new InvalidDataException($"sent a message that is not valid JSON: {failure.Message}")
            );
        }
    }

    private ServerEvent? Dispatch(JsonElement message, long arrived)
    {
        var id = message.At("id");
        if (message.At("method").Text() is { } method)
        {
            return id.IsPresent()
                ? HandleRequest(id, method, message.At("params"), arrived)
                : HandleNotification(method, message.At("params"), arrived);
        }

        if (id.Integer() == InitializeId)
        {
            traits = traits.Initialized(message.At("result"));
        }

        return id.Integer() is { } number
            ? new Replied(arrived, number, message.At("result"), message.At("error"))
            : null;
    }

    private ServerEvent? HandleNotification(string method, JsonElement parameters, long arrived)
    {
        if (method == subject.Ready?.Notification)
        {
            isReady = subject.Ready.IsIn(method, parameters);
        }

        if (subject.Done?.IsIn(method, parameters) == true)
        {
            return new DoneSignalled(arrived);
        }

        var uri = parameters.At("uri").Text() ?? "";
        var version = parameters.At("version").Integer();
        switch (method)
        {
            case "textDocument/publishDiagnostics":
                return new Published(arrived, uri, version, Diagnostic.ListFrom(parameters.At("diagnostics")));
            case "$/flydiag/passEnded":
                var attribution = new Attribution(
                    parameters.At("phases").Numbers(),
                    parameters.At("counters").Numbers(),
                    parameters.At("analyzers").Numbers()
                );
                var notes =
                    from note in parameters.At("notes").Items()
                    where note.At("text").Text() is not null
                    select (note.At("text").Text()!, note.At("line").Integer());
                return new PassEnded(arrived, uri, version, attribution, parameters.At("error").Text())
                {
                    Notes = [.. notes],
                };
            case "$/progress" when parameters.At("value", "kind").Text() == "begin":
                workInProgress[parameters.At("token").ToString()] =
                    $"{parameters.At("token")} {parameters.At("value", "title")}";
                break;
            case "$/progress" when parameters.At("value", "kind").Text() == "end":
                return workInProgress.TryRemove(parameters.At("token").ToString(), out var name)
                    ? ProgressEnded(name, arrived)
                    : null;
            case "window/showMessage" or "window/logMessage":
                RecordWarning(parameters, isShown: method == "window/showMessage");
                break;
            case "experimental/serverStatus" when parameters.At("health").Text() is "warning" or "error":
                warn(parameters.At("message").Text() ?? "the server says that it is not healthy");
                break;
        }

        return null;
    }

    private DoneSignalled? ProgressEnded(string name, long arrived)
    {
        isReady |= subject.Ready?.IsEndOf(name) == true;
        return subject.Done?.IsEndOf(name) == true ? new DoneSignalled(arrived) : null;
    }

    /// <summary>
    /// Records a server's error or warning. Logged messages are numerous and mostly harmless, so only the first few are
    /// kept, to leave room for those that an editor would show.
    /// </summary>
    private void RecordWarning(JsonElement parameters, bool isShown)
    {
        const int Error = 1,
            Warning = 2;
        if (
            parameters.At("type").Integer() is (Error or Warning) and var type
            && parameters.At("message").Text() is { } text
        )
        {
            LastError = type == Error ? text : LastError;
            if (isShown || ++loggedWarnings <= MostLoggedWarnings)
            {
                warn(text);
            }
        }
    }

    private JsonNode? SettingFor(JsonElement item)
    {
        var section = item.At("section").Text() ?? "";
        var setting = Setting(subject.Settings, section);
        if (setting is null)
        {
            missingSettings[section] = true;
        }

        return setting;
    }

    /// <summary>Replies to a request from the server, and returns the event that it causes, if any.</summary>
    private ServerEvent? HandleRequest(JsonElement id, string method, JsonElement parameters, long arrived)
    {
        var sourcesBefore = traits.PullSources;
        if (method == "client/registerCapability")
        {
            traits = parameters
                .At("registrations")
                .Items()
                .Aggregate(traits, (known, registration) => known.Registered(registration));
        }
        else if (method == "window/showMessageRequest")
        {
            RecordWarning(parameters, isShown: true);
        }
        else if (method == "client/unregisterCapability")
        {
            // The LSP specification misspells this field's name, and keeps the misspelling.
            traits = parameters
                .At("unregisterations")
                .Items()
                .Aggregate(traits, (known, registration) => known.Unregistered(registration));
        }

        _ = transport.SendAsync(
            method switch
            {
                "workspace/configuration" => Messages.Reply(
                    id,
                    parameters.At("items").Items().Select(SettingFor).ToArray()
                ),
                "workspace/workspaceFolders" => Messages.Reply(id, Messages.WorkspaceFolders(subject)),
                "workspace/applyEdit" => Messages.Reply(id, new { applied = false }),
                "window/showDocument" => Messages.Reply(id, new { success = false }),
                "client/registerCapability"
                or "client/unregisterCapability"
                or "window/workDoneProgress/create"
                or "window/showMessageRequest" => Messages.Reply(id, null),
                _ when method.EndsWith("/refresh", StringComparison.Ordinal) => Messages.Reply(id, null),
                _ => Messages.MethodNotFound(id, method),
            }
        );
        if (method == "workspace/semanticTokens/refresh")
        {
            return new TokensRefreshRequested(arrived);
        }

        if (method == "workspace/diagnostic/refresh")
        {
            return new PullRequested(arrived, Registered: null);
        }

        var added = traits
            .PullSources.Values.Except<PullSource>(sourcesBefore.Values, ReferenceEqualityComparer.Instance)
            .ToList();
        return added.Count > 0 ? new PullRequested(arrived, added) : null;
    }

    /// <summary>
    /// Returns a section of the settings, or null if it is missing. The section "a.b" is either a key of that name or
    /// the key b inside the table a.
    /// </summary>
    private static JsonNode? Setting(JsonNode? settings, string? section)
    {
        if (string.IsNullOrEmpty(section))
        {
            return settings;
        }

        if (settings is not JsonObject table)
        {
            return null;
        }

        if (table[section] is { } setting)
        {
            return setting;
        }

        return section.Split('.', 2) is [var outer, var inner] ? Setting(table[outer], inner) : null;
    }
}
