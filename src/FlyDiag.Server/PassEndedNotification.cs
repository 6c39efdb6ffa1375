using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Highlighting;

namespace FlyDiag.Server;

/// <summary>
/// Builds the notification that a pass has ended, which also reports how the pass spent its time. This notification is
/// the server's only extension to the protocol.
/// </summary>
internal static class PassEndedNotification
{
    public const string Method = "$/flydiag/passEnded";
    public const string Capability = "flydiagPassEnd";

    public static JsonObject Completed(DocumentVersion document, PassTrace trace) =>
        new()
        {
            ["uri"] = document.Uri,
            ["version"] = document.Version,
            ["phases"] = Milliseconds(
                Enum.GetValues<Phase>()
                    .ToDictionary(
                        phase => JsonNamingPolicy.SnakeCaseLower.ConvertName(phase.ToString()),
                        phase => trace[phase]
                    )
            ),
            ["counters"] = Counters(trace),
            ["analyzers"] = Milliseconds(trace.Analyzers),
            ["notes"] = new JsonArray([
                .. trace.Notes.Select(note => new JsonObject { ["text"] = note.Text, ["line"] = note.Line }),
            ]),
        };

    public static JsonObject Failed(DocumentVersion document, string why) =>
        new()
        {
            ["uri"] = document.Uri,
            ["version"] = document.Version,
            ["error"] = why,
        };

    private static JsonObject Counters(PassTrace trace)
    {
        var counters = new JsonObject
        {
            ["climbs"] = trace.Climbs,
            ["parent_hops"] = trace.ParentHops,
            ["cache_lookups"] = trace.CacheLookups,
            ["allocated_bytes"] = trace.AllocatedBytes,
            ["gc_count"] = trace.Collections,
            ["gc_pause_ms"] = trace.CollectionPause.TotalMilliseconds,
        };
        if (trace.WasOneMember is { } wasOneMember)
        {
            counters["member_passes"] = wasOneMember ? 1 : 0;
            counters["file_passes"] = wasOneMember ? 0 : 1;
        }

        return counters;
    }

    private static JsonObject Milliseconds(Dictionary<string, TimeSpan> times) =>
        new(times.Select(time => KeyValuePair.Create(time.Key, (JsonNode?)time.Value.TotalMilliseconds)));
}
