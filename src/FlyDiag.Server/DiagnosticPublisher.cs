using System.Buffers;
using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Highlighting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Server;

/// <summary>
/// Publishes one pass's highlights. Each publication must repeat the whole list, so only the first highlight
/// and those on screen go out at once; the rest go in batches that grow further apart as the pass goes on.
/// </summary>
internal sealed class DiagnosticPublisher : IHighlightSink, IDisposable
{
    public const string Method = "textDocument/publishDiagnostics";

    /// <summary>
    /// One for each line of the screen. A screen with more errors than that is batched like the rest.
    /// </summary>
    private const int MostSentAtOnce = 60;

    /// <summary>
    /// A batch waits this share of the time that the pass has run, which keeps the bytes sent linear in the list's
    /// length.
    /// </summary>
    private const double BatchShare = 0.25;

    private static readonly TimeSpan ShortestBatch = TimeSpan.FromMilliseconds(25);

    /// <summary>Few underlines share a span, and hashing their messages would delay each first list.</summary>
    private static readonly EqualityComparer<(string, TextSpan Span, string)> BySpan = EqualityComparer<(
        string,
        TextSpan Span,
        string
    )>.Create((one, other) => one == other, key => key.Span.GetHashCode());

    private readonly Lock turn = new();
    private readonly List<HighlightInfo> shown = [];
    private readonly List<byte[]> serialized = [];
    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly Stopwatch running = Stopwatch.StartNew();
    private readonly DocumentVersion document;
    private readonly Lazy<Positions> positions;
    private readonly MessageWriter client;
    private readonly Timer batch;
    private Dictionary<(string, TextSpan, string), byte[]> kept = [];
    private bool hasPublished;
    private bool hasChanged = true;
    private int sentAtOnce;
    private bool batchIsDue;
    private bool superseded;

    public DiagnosticPublisher(DocumentVersion document, MessageWriter client)
    {
        (this.document, this.client) = (document, client);
        positions = new Lazy<Positions>(document.MapPositions);
        batch = new Timer(_ => Flush());
    }

    public Positions Positions => positions.Value;

    public IReadOnlyList<HighlightInfo> Shown()
    {
        lock (turn)
        {
            return [.. shown];
        }
    }

    public void Show(HighlightInfo highlight, bool isVisible)
    {
        lock (turn)
        {
            Add(highlight);
            if ((!hasPublished || isVisible) && sentAtOnce++ < MostSentAtOnce)
            {
                Flush();
            }
            else if (!batchIsDue && !superseded)
            {
                batchIsDue = true;
                batch.Change(ShortestBatch + (running.Elapsed * BatchShare), Timeout.InfiniteTimeSpan);
            }
        }
    }

    public void Update(IReadOnlyList<HighlightInfo> found, IReadOnlyList<HighlightInfo> kept)
    {
        lock (turn)
        {
            foreach (var highlight in found)
            {
                Add(highlight);
            }

            var before = this.kept;
            this.kept = new(BySpan);
            var replaced = kept.Count == 0 ? [] : shown.Select(highlight => highlight.Key).ToHashSet(BySpan);
            foreach (var highlight in kept.Where(highlight => !replaced.Contains(highlight.Key)))
            {
                this.kept[highlight.Key] = Take(before, highlight);
            }

            hasChanged |= before.Count > 0;
            Flush();
        }
    }

    public void Flush()
    {
        lock (turn)
        {
            batchIsDue = false;
            if (!superseded && hasChanged)
            {
                (hasPublished, hasChanged) = (true, false);
                client.Notify(Method, WriteList);
            }
        }
    }

    /// <summary>Sends the end of the pass after its last publication, unless a newer version has arrived.</summary>
    public void End(JsonObject passEnded)
    {
        lock (turn)
        {
            Flush();
            if (!superseded)
            {
                client.Notify(PassEnded.Method, passEnded);
            }
        }
    }

    /// <summary>After this returns, nothing more is sent for this version.</summary>
    public void Dispose()
    {
        lock (turn)
        {
            superseded = true;
            batch.Dispose();
        }
    }

    public JsonNode Describe(HighlightInfo highlight)
    {
        lock (turn)
        {
            return JsonNode.Parse(Serialize(highlight))!;
        }
    }

    private void Add(HighlightInfo highlight)
    {
        shown.Add(highlight);
        serialized.Add(Take(kept, highlight));
    }

    /// <summary>The highlight's JSON. Unless its like was on screen already, the list has changed.</summary>
    private byte[] Take(Dictionary<(string, TextSpan, string), byte[]> onScreen, HighlightInfo highlight)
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
