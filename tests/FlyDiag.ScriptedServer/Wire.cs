using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace FlyDiag.ScriptedServer;

/// <summary>LSP framing, written apart from the harness's so that the two cannot share a mistake.</summary>
/// <param name="logPath">Where to append each message received.</param>
internal sealed class Wire(Stream input, Stream output, string logPath)
{
    /// <summary>When the first byte of the last message came.</summary>
    public long Received { get; private set; }

    public JsonNode Read()
    {
        var header = new StringBuilder();
        while (header is not [.., '\r', '\n', '\r', '\n'])
        {
            var next = input.ReadByte();
            if (next < 0)
            {
                return null;
            }

            Received = header.Length == 0 ? Stopwatch.GetTimestamp() : Received;
            header.Append((char)next);
        }

        var content = new byte[int.Parse(header.ToString().Split(':')[1], CultureInfo.InvariantCulture)];
        input.ReadExactly(content);
        if (logPath is not null)
        {
            File.AppendAllText(logPath, Encoding.UTF8.GetString(content) + "\n");
        }

        return JsonNode.Parse(content);
    }

    public void Notify(string method, object @params, Action before = null) =>
        Send(
            new
            {
                jsonrpc = "2.0",
                method,
                @params,
            },
            before
        );

    public void Ask(string id, string method, object @params, Action before = null) =>
        Send(
            new
            {
                jsonrpc = "2.0",
                id,
                method,
                @params,
            },
            before
        );

    public void Reply(JsonNode id, object result, Action before = null) =>
        Send(
            new
            {
                jsonrpc = "2.0",
                id,
                result,
            },
            before
        );

    public void Refuse(JsonNode id, int code, string message, object data = null) =>
        Send(
            new
            {
                jsonrpc = "2.0",
                id,
                error = new
                {
                    code,
                    message,
                    data,
                },
            }
        );

    public void WriteRaw(string text) => output.Write(Encoding.UTF8.GetBytes(text));

    /// <param name="before">Runs when nothing is left to do but write.</param>
    private void Send(object message, Action before = null)
    {
        var content = MessageJson.Of(message);
        byte[] frame =
        [
            .. Encoding.ASCII.GetBytes(
                $"Content-Length: {content.Length}\r\nContent-Type: application/vscode-jsonrpc; charset=utf-8\r\n\r\n"
            ),
            .. content,
        ];
        before?.Invoke();
        output.Write(frame);
    }
}
