using System.Buffers;
using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Highlighting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Server;

/// <summary>
/// Publishes one pass's highlights to the client. Each publication must repeat the whole list, so only the first
/// highlight and those on screen are sent immediately. The rest are sent in batches, at intervals that grow as the pass
/// goes on.
/// </summary>
internal sealed class DiagnosticPublisher : IHighlightSink, IDisposable
{
    public const string Method = "textDocument/publishDiagnostics";

    /// <summary>
    /// The limit on highlights that are sent immediately, which is one for each line of the screen. Any further
    /// highlights on screen are batched like the rest.
    /// </summary>
    private const int MaxSentImmediately = 60;

    /// <summary>
    /// A batch is delayed by this share of the time that the pass has run so far. That keeps the number of bytes sent
    /// linear in the length of the list.
    /// </summary>
    private const double BatchDelayShare = 0.25;

    private static readonly TimeSpan MinBatchDelay = TimeSpan.FromMilliseconds(25);

    /// <summary>
    /// Compares whole keys, but hashes only their spans. Few underlines share a span, and hashing their messages would
    /// delay the first publication of each pass.
    /// </summary>
    private static readonly EqualityComparer<(string, TextSpan Span, string)> BySpan = EqualityComparer<(
        string,
        TextSpan Span,
        string
    )>.Create((left, right) => left == right, key => key.Span.GetHashCode());

    private readonly Lock sync = new();
    private readonly List<HighlightInfo> shown = [];
    private readonly List<byte[]> serialized = [];
    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly Stopwatch passClock = Stopwatch.StartNew();
    private readonly DocumentVersion document;
    private readonly Lazy<Positions> positions;
    private readonly MessageWriter client;
    private readonly Timer batchTimer;

    // This field holds the JSON of an earlier version's underlines that are still on screen.
    private Dictionary<(string, TextSpan, string), byte[]> kept = [];
    private bool hasPublished;
    private bool hasChanged = true;
    private int sentImmediately;
    private bool isBatchScheduled;
    private bool isSuperseded;

    public DiagnosticPublisher(DocumentVersion document, MessageWriter client)
    {
        (this.document, this.client) = (document, client);
        positions = new Lazy<Positions>(document.MapPositions);
        batchTimer = new Timer(_ => Flush());
    }

    public Positions Positions => positions.Value;

    public IReadOnlyList<HighlightInfo> Shown()
    {
        lock (sync)
        {
            return [.. shown];
        }
    }

    public void Show(HighlightInfo highlight, bool isVisible)
    {
        lock (sync)
        {
            Add(highlight);
            if ((!hasPublished || isVisible) && sentImmediately++ < MaxSentImmediately)
            {
                Flush();
            }
            else if (!isBatchScheduled && !isSuperseded)
            {
                isBatchScheduled = true;
                batchTimer.Change(MinBatchDelay + (passClock.Elapsed * BatchDelayShare), Timeout.InfiniteTimeSpan);
            }
        }
    }

    public void Update(IReadOnlyList<HighlightInfo> found, IReadOnlyList<HighlightInfo> kept)
    {
        lock (sync)
        {
            foreach (var highlight in found)
            {
                Add(highlight);
            }

            var previouslyKept = this.kept;
            this.kept = new(BySpan);
            var replaced = kept.Count == 0 ? [] : shown.Select(highlight => highlight.Key).ToHashSet(BySpan);
            foreach (var highlight in kept.Where(highlight => !replaced.Contains(highlight.Key)))
            {
                this.kept[highlight.Key] = ReuseOrSerialize(previouslyKept, highlight);
            }

            hasChanged |= previouslyKept.Count > 0;
            Flush();
        }
    }

    public void Flush()
    {
        lock (sync)
        {
            isBatchScheduled = false;
            if (!isSuperseded && hasChanged)
            {
                (hasPublished, hasChanged) = (true, false);
                client.Notify(Method, WriteList);
            }
        }
    }

    /// <summary>
    /// Sends the last publication and then the notification that the pass has ended, unless a newer version has
    /// arrived.
    /// </summary>
    public void End(JsonObject passEnded)
    {
        lock (sync)
        {
            Flush();
            if (!isSuperseded)
            {
                client.Notify(PassEndedNotification.Method, passEnded);
            }
        }
    }

    /// <summary>Stops publishing. After this method returns, nothing more is sent for this version.</summary>
    public void Dispose()
    {
        lock (sync)
        {
            isSuperseded = true;
            batchTimer.Dispose();
        }
    }

    public JsonNode Describe(HighlightInfo highlight)
    {
        lock (sync)
        {
            return JsonNode.Parse(Serialize(highlight))!;
        }
    }

    private void Add(HighlightInfo highlight)
    {
        shown.Add(highlight);
        serialized.Add(ReuseOrSerialize(kept, highlight));
    }

    /// <summary>
    /// Returns a highlight's JSON. If an equal highlight is in <c>onScreen</c>, that entry is removed and its JSON is
    /// reused. Otherwise the highlight is serialised, and the list is marked as changed.
    /// </summary>
    private byte[] ReuseOrSerialize(Dictionary<(string, TextSpan, string), byte[]> onScreen, HighlightInfo highlight)
    {
        if (onScreen.Count > 0 && onScreen.Remove(highlight.Key, out var known))
        {
            return known;
        }

        hasChanged = true;
        return Serialize(highlight);
    }

    private byte[] Serialize(HighlightInfo highlight)
    {
        buffer.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            Positions.WriteRange(json, highlight.Span);
            json.WriteNumber(
                "severity",
                highlight.Diagnostic.Severity switch
                {
                    DiagnosticSeverity.Error => 1,
                    DiagnosticSeverity.Warning => 2,
                    DiagnosticSeverity.Info => 3,
                    _ => 4,
                }
            );
            json.WriteString("code", highlight.Diagnostic.Id);
            json.WriteString("source", "flydiag");
            json.WriteString("message", highlight.Message);
            json.WriteEndObject();
        }

        return buffer.WrittenSpan.ToArray();
    }

    private void WriteList(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteString("uri", document.Uri);
        json.WriteNumber("version", document.Version);
        json.WriteStartArray("diagnostics");
        foreach (var diagnostic in serialized.Concat(kept.Values))
        {
            json.WriteRawValue(diagnostic, skipInputValidation: true);
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }
}
