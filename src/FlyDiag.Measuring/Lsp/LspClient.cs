using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Lsp;

/// <summary>
/// The editor's side of a connection: answers the server's requests at any time, and queues what a measurement needs.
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
        // What a server says as it is shut down has no bearing on its times.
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

    /// <summary>Ends with the connection; with the reason if the server broke the protocol.</summary>
    public ChannelReader<ServerEvent> Events => events.Reader;

    public ServerTraits Traits => traits;

    public bool ReportsWorkInProgress => !workInProgress.IsEmpty;

    /// <summary>The last error that the server showed or logged over LSP.</summary>
    public string? LastError { get; private set; }

    /// <summary>It has sent what its configuration calls <c>ready</c>, or there is no such thing.</summary>
    public bool IsReady => isReady;

    /// <summary>The sections that it asked for, and that the settings lack.</summary>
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

        // Some servers wait for the settings. Where there are none, null is what VS Code sends; an empty table would
        // switch off what some have on by default.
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
                if (Dispatch(JsonElement.Parse(raw.Content), raw.Arrived) is { } said)
                {
                    events.Writer.TryWrite(said);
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
                ? Answer(id, method, message.At("params"), arrived)
                : Notice(method, message.At("params"), arrived);
        }

        if (id.Integer() == InitializeId)
        {
            traits = traits.Initialized(message.At("result"));
        }

        return id.Integer() is { } number
            ? new Replied(arrived, number, message.At("result"), message.At("error"))
            : null;
    }

    private ServerEvent? Notice(string method, JsonElement parameters, long arrived)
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
                TakeMessage(parameters, isShown: method == "window/showMessage");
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

    /// <summary>Errors and warnings. Those in a log are many and mostly harmless, so an editor's come first.</summary>
    private void TakeMessage(JsonElement parameters, bool isShown)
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

    private ServerEvent? Answer(JsonElement id, string method, JsonElement parameters, long arrived)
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
            TakeMessage(parameters, isShown: true);
        }
        else if (method == "client/unregisterCapability")
        {
            // The specification misspells the field, and keeps it so.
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
            return new TokensInvited(arrived);
        }

        var added = traits
            .PullSources.Values.Except<PullSource>(sourcesBefore.Values, ReferenceEqualityComparer.Instance)
            .ToList();
        return method == "workspace/diagnostic/refresh" ? new PullInvited(arrived, Registered: null)
            : added.Count > 0 ? new PullInvited(arrived, added)
            : null;
    }

    /// <summary>The section "a.b" is either a key of that name or the table b inside a.</summary>
    private static JsonNode? Setting(JsonNode? settings, string? section) =>
        string.IsNullOrEmpty(section) ? settings
        : settings is not JsonObject table ? null
        : table[section] ?? (section.Split('.', 2) is [var outer, var inner] ? Setting(table[outer], inner) : null);
}
