using System.Text.Json;

namespace FlyDiag.Profiling;

/// <summary>
/// Writes a speedscope file with one "sampled" profile of all running threads together. TraceEvent's own writer is not
/// used, because it writes one profile for each thread and includes waiting time.
/// </summary>
internal static class SpeedscopeFile
{
    public static void Write(string path, IReadOnlyList<SampledStack> stacks)
    {
        var frames = stacks.SelectMany(stack => stack.Methods).Distinct().ToList();
        var frameIndexes = frames.Index().ToDictionary(frame => frame.Item, frame => frame.Index);
        var profile = new
        {
            Type = "sampled",
            Name = "Samples of running threads",
            Unit = "milliseconds",
            StartValue = 0,
            EndValue = stacks.Sum(stack => stack.Ms),
            Samples = stacks.Select(stack => stack.Methods.Select(method => frameIndexes[method])),
            Weights = stacks.Select(stack => stack.Ms),
        };
        var document = new Dictionary<string, object>
        {
            ["$schema"] = "https://www.speedscope.app/file-format-schema.json",
            ["exporter"] = "flydiag",
            ["shared"] = new { Frames = frames.Select(name => new { Name = name }) },
            ["profiles"] = new[] { profile },
        };

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.WriteAllBytes(path, JsonSerializer.SerializeToUtf8Bytes(document, JsonSerializerOptions.Web));
    }
}
