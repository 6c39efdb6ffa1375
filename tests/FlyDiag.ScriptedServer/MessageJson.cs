using System.Collections;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace FlyDiag.ScriptedServer;

/// <summary>
/// Writes the anonymous objects of a message as JSON. <see cref="JsonSerializer"/> would spend half of this program's
/// CPU time on preparing for each new type, and the tests start the program hundreds of times.
/// </summary>
internal static class MessageJson
{
    public static byte[] Of(object message)
    {
        using var bytes = new MemoryStream();
        using (var writer = new Utf8JsonWriter(bytes))
        {
            Write(writer, message);
        }

        return bytes.ToArray();
    }

    private static void Write(Utf8JsonWriter writer, object value)
    {
        switch (value)
        {
            case null:
                writer.WriteNullValue();
                break;
            case string text:
                writer.WriteStringValue(text);
                break;
            case int number:
                writer.WriteNumberValue(number);
                break;
            case bool truth:
                writer.WriteBooleanValue(truth);
                break;
            case JsonNode node:
                node.WriteTo(writer);
                break;
            case IEnumerable items:
                writer.WriteStartArray();
                foreach (var item in items)
                {
                    Write(writer, item);
                }

                writer.WriteEndArray();
                break;
            default:
                WriteAnonymous(writer, value);
                break;
        }
    }

    /// <summary>
    /// Reads the fields, which are named like <c>&lt;id&gt;i__Field</c>, because each getter would have to be compiled.
    /// </summary>
    private static void WriteAnonymous(Utf8JsonWriter writer, object value)
    {
        writer.WriteStartObject();
        foreach (var field in value.GetType().GetFields(BindingFlags.NonPublic | BindingFlags.Instance))
        {
            writer.WritePropertyName(field.Name[1..field.Name.IndexOf('>', StringComparison.Ordinal)]);
            Write(writer, field.GetValue(value));
        }

        writer.WriteEndObject();
    }
}
