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

    private readonly Transport transport;
    private readonly Subject subject;
    private readonly Channel<ServerEvent> events = Channel.CreateUnbounded<ServerEvent>();
    private readonly ConcurrentDictionary<string, bool> workInProgress = [];
    private volatile ServerTraits traits = new();
    private int lastId = InitializeId;

    public LspClient(Transport transport, Subject subject)
    {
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

        _ = transport.SendAsync(Messages.Initialized());
        if (subject.Settings is { } settings)
        {
            _ = transport.SendAsync(Messages.DidChangeConfiguration(settings));
        }
    }

    public async Task ShutDownAsync(CancellationToken cancellation)
    {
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
                return new PassEnded(arrived, uri, version, attribution, parameters.At("error").Text());
            case "$/progress" when parameters.At("value", "kind").Text() == "begin":
                workInProgress[parameters.At("token").ToString()] = true;
                break;
            case "$/progress" when parameters.At("value", "kind").Text() == "end":
                workInProgress.TryRemove(parameters.At("token").ToString(), out _);
                break;
            case "window/showMessage" or "window/logMessage" when parameters.At("type").Integer() == 1:
                LastError = parameters.At("message").Text();
                break;
        }

        return null;
    }

    private PullInvited? Answer(JsonElement id, string method, JsonElement parameters, long arrived)
    {
        var sourcesBefore = traits.PullSources;
        if (method == "client/registerCapability")
        {
            traits = parameters
                .At("registrations")
                .Items()
                .Aggregate(traits, (known, registration) => known.Registered(registration));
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
                    parameters
                        .At("items")
                        .Items()
                        .Select(item => Setting(subject.Settings, item.At("section").Text()))
                        .ToArray()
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
        return method == "workspace/diagnostic/refresh" || traits.PullSources != sourcesBefore
            ? new PullInvited(arrived)
            : null;
    }

    /// <summary>The section "a.b" is either a key of that name or the table b inside a.</summary>
    private static JsonNode? Setting(JsonNode? settings, string? section) =>
        string.IsNullOrEmpty(section) ? settings
        : settings is not JsonObject table ? null
        : table[section] ?? (section.Split('.', 2) is [var outer, var inner] ? Setting(table[outer], inner) : null);
}
