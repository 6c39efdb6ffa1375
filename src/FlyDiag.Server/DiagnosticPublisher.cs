using System.Buffers;
using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Highlighting;
using Microsoft.CodeAnalysis;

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

    private readonly Lock turn = new();
    private readonly List<HighlightInfo> shown = [];
    private readonly List<byte[]> serialized = [];
    private readonly Stopwatch running = Stopwatch.StartNew();
    private readonly DocumentVersion document;
    private readonly Lazy<Positions> positions;
    private readonly MessageWriter client;
    private readonly Timer batch;
    private int? published;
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
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            Describe(highlight).WriteTo(json);
        }

        lock (turn)
        {
            shown.Add(highlight);
            serialized.Add(bytes.WrittenSpan.ToArray());
            if ((published is null || isVisible) && sentAtOnce++ < MostSentAtOnce)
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

    public void Flush()
    {
        lock (turn)
        {
            batchIsDue = false;
            if (!superseded && published != serialized.Count)
            {
                published = serialized.Count;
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

    public JsonObject Describe(HighlightInfo highlight)
    {
        var diagnostic = highlight.Diagnostic;
        return new JsonObject
        {
            ["range"] = Positions.RangeOf(highlight.Span),
            ["severity"] = diagnostic.Severity switch
            {
                DiagnosticSeverity.Error => 1,
                DiagnosticSeverity.Warning => 2,
                DiagnosticSeverity.Info => 3,
                _ => 4,
            },
            ["code"] = diagnostic.Id,
            ["source"] = "flydiag",
            ["message"] = highlight.Message,
        };
    }

    private void WriteList(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteString("uri", document.Uri);
        json.WriteNumber("version", document.Version);
        json.WriteStartArray("diagnostics");
        foreach (var diagnostic in serialized)
        {
            json.WriteRawValue(diagnostic, skipInputValidation: true);
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }
}
