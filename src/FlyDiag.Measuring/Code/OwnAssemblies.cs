using System.Text.Json;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Code;

/// <summary>
/// Finds the .NET assemblies of own code. They go by name, since a host may load one from a copy or from a stream.
/// </summary>
internal static class OwnAssemblies
{
    private const string Manifest = ".deps.json";

    /// <summary>
    /// A build copies its dependencies beside its own assemblies, and its manifest tells which are which.
    /// </summary>
    public static HashSet<string> In(IEnumerable<string> folders)
    {
        var files = OwnFiles.In(folders, ".dll", Manifest).ToLookup(path => Path.GetExtension(path) == ".dll");
        var listed = files[false].SelectMany(AssembliesOf).ToLookup(entry => entry.IsProject, entry => entry.Name);
        return [.. files[true].Select(NameOf).Except(listed[false].Except(listed[true]))];
    }

    private static string NameOf(string path) => Path.GetFileNameWithoutExtension(path);

    private static List<(string Name, bool IsProject)> AssembliesOf(string path)
    {
        JsonElement manifest;
        try
        {
            manifest = JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(path));
        }
        catch (Exception cause) when (cause is JsonException or IOException or UnauthorizedAccessException)
        {
            // Such a file may be a test's input, and the runtime could not use it either.
            return [];
        }

        List<(string, bool)> assemblies = [];
        foreach (var library in MembersOf(manifest.At("targets")).SelectMany(target => MembersOf(target.Value)))
        {
            var isProject = manifest.At("libraries", library.Name, "type").Text() == "project";
            var files = MembersOf(library.Value.At("runtime")).Concat(MembersOf(library.Value.At("runtimeTargets")));
            assemblies.AddRange(files.Select(file => (NameOf(file.Name), isProject)));
        }

        return assemblies;
    }

    private static List<JsonProperty> MembersOf(JsonElement element) =>
        element.ValueKind == JsonValueKind.Object ? [.. element.EnumerateObject()] : [];
}
