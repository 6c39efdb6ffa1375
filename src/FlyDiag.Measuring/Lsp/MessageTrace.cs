using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace FlyDiag.Measuring.Lsp;

/// <summary>
/// Logs the messages of one launch, as one line of JSON each, with the milliseconds since the launch.
/// </summary>
internal sealed class MessageTrace(string path, long launched) : IDisposable
{
    private readonly Lock gate = new();
    private StreamWriter? file = File.CreateText(path);

    public void Record(string direction, long timestamp, byte[] content)
    {
        var entry = new JsonObject
        {
            ["ms"] = Math.Round(Stopwatch.GetElapsedTime(launched, timestamp).TotalMilliseconds, 3),
            ["direction"] = direction,
            ["message"] = Parse(content),
        };
        Use(open => open.WriteLine(entry.ToJsonString()));
    }

    public void Dispose() =>
        Use(open =>
        {
            file = null;
            open.Dispose();
        });

    private static JsonNode? Parse(byte[] content)
    {
        try
        {
            return JsonNode.Parse(content);
        }
        catch (JsonException)
        {
            return Encoding.UTF8.GetString(content);
        }
    }

    private void Use(Action<StreamWriter> write)
    {
        lock (gate)
        {
            try
            {
                if (file is not null)
                {
                    write(file);
                }
            }
            catch (IOException failure)
            {
                // A write error, such as a full disk, ends the trace but does not stop the measurement.
                file = null;
                Console.Error.WriteLine($"warning: the trace {path} is incomplete: {failure.Message}");
            }
        }
    }
}
