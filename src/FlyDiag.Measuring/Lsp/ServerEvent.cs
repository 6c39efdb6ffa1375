using System.Text.Json;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Lsp;

/// <summary>Something that the server said, with the timestamp of its arrival.</summary>
internal abstract record ServerEvent(long Arrived);

internal sealed record Published(long Arrived, string Uri, int? Version, IReadOnlyList<Diagnostic> Diagnostics)
    : ServerEvent(Arrived);

internal sealed record Replied(long Arrived, int Id, JsonElement Result, JsonElement Error) : ServerEvent(Arrived)
{
    private const int RequestCancelled = -32800;
    private const int ContentModified = -32801;
    private const int ServerCancelled = -32802;

    /// <summary>The server gave the request up, and does not mind being asked again.</summary>
    public bool AsksForRetry =>
        Error.At("code").Integer() is RequestCancelled or ServerCancelled
        && Error.At("data", "retriggerRequest").ValueKind != JsonValueKind.False;

    /// <summary>The server's view of the text changed while it worked.</summary>
    public bool WasOutdated => Error.At("code").Integer() is ContentModified;
}

/// <summary>The end signal of a push server that has <c>flydiagPassEnd</c>.</summary>
internal sealed record PassEnded(long Arrived, string Uri, int? Version, Attribution Attribution, string? Error)
    : ServerEvent(Arrived)
{
    /// <summary>One with a line is about the error on that line.</summary>
    public IReadOnlyList<(string Text, int? Line)> Notes { get; init; } = [];
}

/// <summary>The server registered pull diagnostics, or asks to be pulled again.</summary>
/// <param name="Registered">The new sources; null for a refresh, which is for all.</param>
internal sealed record PullInvited(long Arrived, IReadOnlyList<PullSource>? Registered) : ServerEvent(Arrived)
{
    public bool IsFor(PullSource source) => Registered?.Any(added => added.Identifier == source.Identifier) != false;
}

/// <summary>The server sent what its configuration calls <c>done</c>.</summary>
internal sealed record DoneSignalled(long Arrived) : ServerEvent(Arrived);

/// <summary>The server has better semantic tokens than it sent.</summary>
internal sealed record TokensInvited(long Arrived) : ServerEvent(Arrived);
