using System.Buffers;
using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Lsp;

namespace FlyDiag.Server;

/// <summary>
/// Writes JSON-RPC messages to the client. Each is written on the caller's thread, so that no queue delays a
/// diagnostic.
/// </summary>
internal sealed class MessageWriter(Stream output)
{
    private readonly Lock sync = new();
    private readonly ArrayBufferWriter<byte> body = new();

    public void Notify(string method, JsonNode parameters) => Notify(method, json => parameters.WriteTo(json));

    public void Notify(string method, Action<Utf8JsonWriter> writeParameters) =>
        Send(json =>
        {
            json.WriteString("method", method);
            json.WritePropertyName("params");
            writeParameters(json);
        });

    public void Reply(JsonNode? id, JsonNode? result) =>
        Send(json =>
        {
            Write(json, "id", id);
            Write(json, "result", result);
        });

    public void Fail(JsonNode? id, ErrorCode code, string message) =>
        Send(json =>
        {
            Write(json, "id", id);
            Write(json, "error", new JsonObject { ["code"] = (int)code, ["message"] = message });
        });

    private static void Write(Utf8JsonWriter json, string name, JsonNode? value)
    {
        json.WritePropertyName(name);
        if (value is null)
        {
            json.WriteNullValue();
        }
        else
        {
            value.WriteTo(json);
        }
    }

    private void Send(Action<Utf8JsonWriter> writeMembers)
    {
        lock (sync)
        {
            body.ResetWrittenCount();
            using (var json = new Utf8JsonWriter(body))
            {
                json.WriteStartObject();
                json.WriteString("jsonrpc", "2.0");
                writeMembers(json);
                json.WriteEndObject();
            }

            try
            {
                MessageFrame.Write(output, body.WrittenSpan);
                output.Flush();
            }
            catch (IOException)
            {
                // The client has disconnected. The loop that reads messages notices that too, and ends the server.
            }
        }
    }
}
