using System.Text.Json;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Lsp;

/// <summary>A message from the server that matters to a measurement, with the timestamp of its arrival.</summary>
internal abstract record ServerEvent(long Arrived);

/// <summary>The server pushed the diagnostics of a document.</summary>
internal sealed record Published(long Arrived, string Uri, int? Version, IReadOnlyList<Diagnostic> Diagnostics)
    : ServerEvent(Arrived);

/// <summary>The server replied to a request, with either a result or an error.</summary>
internal sealed record Replied(long Arrived, int Id, JsonElement Result, JsonElement Error) : ServerEvent(Arrived)
{
    private const int RequestCancelled = -32800;
    private const int ContentModified = -32801;
    private const int ServerCancelled = -32802;

    /// <summary>Whether the server cancelled the request and allows it to be sent again.</summary>
    public bool AsksForRetry =>
        Error.At("code").Integer() is RequestCancelled or ServerCancelled
        && Error.At("data", "retriggerRequest").ValueKind != JsonValueKind.False;

    /// <summary>Whether the request failed because the server's copy of the text changed while it worked.</summary>
    public bool WasOutdated => Error.At("code").Integer() is ContentModified;
}

/// <summary>The notification that ends a pass, from a push server with the <c>flydiagPassEnd</c> capability.</summary>
internal sealed record PassEnded(long Arrived, string Uri, int? Version, Attribution Attribution, string? Error)
    : ServerEvent(Arrived)
{
    /// <summary>The server's remarks on the pass. A note that has a line is about the error on that line.</summary>
    public IReadOnlyList<(string Text, int? Line)> Notes { get; init; } = [];
}

/// <summary>The server registered pull diagnostics, or asks to be pulled again.</summary>
/// <param name="Registered">The newly registered sources, or null for a refresh, which applies to all sources.</param>
internal sealed record PullRequested(long Arrived, IReadOnlyList<PullSource>? Registered) : ServerEvent(Arrived)
{
    public bool IsFor(PullSource source) => Registered?.Any(added => added.Identifier == source.Identifier) != false;
}

/// <summary>The server sent the signal that is configured as <c>done</c>.</summary>
internal sealed record DoneSignalled(long Arrived) : ServerEvent(Arrived);

/// <summary>The server asked for a refresh of semantic tokens, because it has newer ones than it sent.</summary>
internal sealed record TokensRefreshRequested(long Arrived) : ServerEvent(Arrived);
