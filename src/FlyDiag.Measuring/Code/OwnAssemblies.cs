using System.Text.Json;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Code;

/// <summary>
/// Finds the .NET assemblies of the user's own code. They are identified by name and not by path, since a host may load
/// one from a copy or from a stream.
/// </summary>
internal static class OwnAssemblies
{
    private const string ManifestExtension = ".deps.json";

    /// <summary>
    /// Returns the names of the assemblies in the folders, except for those that are only dependencies. A build copies
    /// its dependencies beside its own assemblies, and its .deps.json manifest says which are which.
    /// </summary>
    public static HashSet<string> In(IEnumerable<string> folders)
    {
        var files = OwnFiles.In(folders, ".dll", ManifestExtension).ToList();
        var listed = files.Where(path => !IsAssembly(path)).SelectMany(AssembliesOf).ToList();
        var projects = listed.Where(assembly => assembly.IsProject).Select(assembly => assembly.Name);
        var dependencies = listed.Where(assembly => !assembly.IsProject).Select(assembly => assembly.Name);
        return [.. files.Where(IsAssembly).Select(NameOf).Except(dependencies.Except(projects))];

        static bool IsAssembly(string file) => Path.GetExtension(file) == ".dll";
    }

    private static string NameOf(string path) => Path.GetFileNameWithoutExtension(path);

    /// <summary>Returns the assemblies that a manifest lists, each with whether it was built from a project.</summary>
    private static List<(string Name, bool IsProject)> AssembliesOf(string path)
    {
        JsonElement manifest;
        try
        {
            manifest = JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(path));
        }
        catch (Exception cause) when (cause is JsonException or IOException or UnauthorizedAccessException)
        {
            // An unreadable manifest may be a test's input, and the runtime could not use it either.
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
