using System.Text.Json;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Exporting;

/// <summary>Writes the runs as one JSON document, each in the shape of run.json.</summary>
internal static class JsonExport
{
    public static string Write(IReadOnlyList<Run> runs) => Document(new { Runs = runs });

    public static void Write(IEnumerable<Run> runs, Stream output)
    {
        JsonSerializer.Serialize(output, new { Runs = runs }, ResultJson.Options);
        output.WriteByte((byte)'\n');
    }

    public static string Document<T>(T value) => JsonSerializer.Serialize(value, ResultJson.Options) + "\n";
}
