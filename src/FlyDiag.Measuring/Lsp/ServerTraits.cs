using System.Collections.Immutable;
using System.Text.Json;

namespace FlyDiag.Measuring.Lsp;

/// <summary>What a server supports, according to its <c>initialize</c> reply and its later registrations.</summary>
internal sealed record ServerTraits
{
    public const string PullMethod = "textDocument/diagnostic";

    private const int NoSync = 0;
    private const int IncrementalSync = 2;

    /// <summary>The server's name and version, if it reported them.</summary>
    public string? Server { get; private init; }

    /// <summary>The capabilities exactly as the server announced them in its <c>initialize</c> reply.</summary>
    public JsonElement Capabilities { get; private init; }

    public string PositionEncoding { get; private init; } = "utf-16";

    public bool SignalsPassEnd { get; private init; }

    public bool WantsOpen => WantsChanges || AsksForOpen;

    public bool WantsChanges => SyncKind != NoSync;

    public bool IsIncremental => SyncKind == IncrementalSync;

    public bool WantsSave { get; private init; }

    public bool WantsSavedText { get; private init; }

    /// <summary>
    /// The sources of pulled diagnostics, by their registration's id. That id differs from the optional identifier that
    /// is sent with a pull.
    /// </summary>
    public ImmutableDictionary<string, PullSource> PullSources { get; private init; } = [];

    private bool AsksForOpen { get; init; }

    private int SyncKind { get; init; }

    /// <summary>The server's file watchers, by their registration's id.</summary>
    private ImmutableDictionary<string, FileWatchers> Watchers { get; init; } = [];

    public bool Watches(string path, FileChange change) =>
        Watchers.Values.Any(watchers => watchers.Cover(path, change));

    public ServerTraits Initialized(JsonElement result)
    {
        var capabilities = result.At("capabilities");
        var sync = capabilities.At("textDocumentSync");
        var pull = capabilities.At("diagnosticProvider");
        return this with
        {
            Server = result.At("serverInfo", "name").Text() is { } name
                ? $"{name} {result.At("serverInfo", "version").Text()}".Trim()
                : null,
            Capabilities = capabilities,
            PositionEncoding = capabilities.At("positionEncoding").Text() ?? PositionEncoding,
            SignalsPassEnd = capabilities.At("experimental", "flydiagPassEnd").IsPresent(),
            // Editors send didSave to a server whose sync option is just a number, unless that number means None.
            WantsSave = sync.Integer() > 0 || sync.At("save").IsPresent(),
            WantsSavedText = sync.At("save", "includeText").IsPresent(),
            AsksForOpen = sync.At("openClose").IsPresent(),
            SyncKind = sync.Integer() ?? sync.At("change").Integer() ?? NoSync,
            PullSources = pull.IsPresent()
                ? PullSources.SetItem(pull.At("id").Text() ?? "", PullSource.Of(pull))
                : PullSources,
        };
    }

    public ServerTraits Registered(JsonElement registration) =>
        registration.At("method").Text() switch
        {
            PullMethod => this with
            {
                PullSources = PullSources.SetItem(
                    registration.At("id").Text() ?? "",
                    PullSource.Of(registration.At("registerOptions"))
                ),
            },
            FileWatchers.Method => this with
            {
                Watchers = Watchers.SetItem(
                    registration.At("id").Text() ?? "",
                    new FileWatchers(registration.At("registerOptions", "watchers"))
                ),
            },
            "textDocument/didOpen" => this with { AsksForOpen = true },
            "textDocument/didChange" => this with
            {
                SyncKind = registration.At("registerOptions", "syncKind").Integer() ?? SyncKind,
            },
            "textDocument/didSave" => this with
            {
                WantsSave = true,
                WantsSavedText = registration.At("registerOptions", "includeText").IsPresent(),
            },
            _ => this,
        };

    public ServerTraits Unregistered(JsonElement registration) =>
        this with
        {
            PullSources = PullSources.Remove(registration.At("id").Text() ?? ""),
            Watchers = Watchers.Remove(registration.At("id").Text() ?? ""),
        };
}
