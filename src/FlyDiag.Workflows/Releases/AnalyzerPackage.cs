using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.Json;
using System.Text.RegularExpressions;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Workflows.Releases;

/// <summary>Finds the C# analyzers of a restored NuGet package and its dependencies, by NuGet's conventions.</summary>
internal static partial class AnalyzerPackage
{
    public const string Folder = "packages";

    private static readonly Version Roslyn = typeof(Microsoft.CodeAnalysis.Compilation).Assembly.GetName().Version!;

    public static List<string> AnalyzersIn(string release)
    {
        var assets = AssetsOf(release);
        return
        [
            .. from library in assets.At("libraries").EnumerateObject()
            let root = assets
                .At("packageFolders")
                .EnumerateObject()
                .Select(folder => Path.GetFullPath(library.Value.At("path").Text()!, folder.Name))
                .First(Directory.Exists)
            from path in AnalyzersOf(root)
            select path,
        ];
    }

    /// <summary>What NuGet said of dependencies that it could not get in the version asked for; null if none.</summary>
    public static string? SubstitutesIn(string release) =>
        AssetsOf(release)
            .At("logs")
            .Items()
            .Where(entry => entry.At("code").Text() == "NU1603")
            .Select(entry => entry.At("message").Text())
            .FirstOrDefault();

    /// <summary>The packages that the restore chose. Its folder also has those that lost to another version.</summary>
    private static JsonElement AssetsOf(string release) =>
        JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(Path.Combine(release, "obj", "project.assets.json")));

    private static List<string> AnalyzersOf(string root)
    {
        var assemblies = (
            from path in Directory.GetFiles(root, "*.dll", SearchOption.AllDirectories)
            let folders = Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar)
            where folders is ["analyzers", ..] && !folders.Contains("vb") && HoldsAnalyzers(path)
            let needed = folders.Select(folder => RoslynFolder().Match(folder)).FirstOrDefault(match => match.Success)
            select (Path: path, Needs: needed is null ? null : Version.Parse(needed.Groups[1].Value))
        ).ToList();
        var newest = assemblies.Select(one => one.Needs).Where(needs => needs <= Roslyn).Max();
        return
        [
            .. assemblies
                .Where(one => one.Needs is null || one.Needs == newest)
                .Select(one => one.Path)
                .Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>
    /// Beside them lie their dependencies, translations and code fixes, which may mention the same attributes.
    /// </summary>
    private static bool HoldsAnalyzers(string path)
    {
        try
        {
            using var image = new PEReader(File.OpenRead(path));
            var metadata = image.GetMetadataReader();
            return metadata
                .CustomAttributes.Select(attribute => metadata.GetCustomAttribute(attribute).Constructor)
                .Where(constructor => constructor.Kind == HandleKind.MemberReference)
                .Select(constructor => metadata.GetMemberReference((MemberReferenceHandle)constructor).Parent)
                .Where(type => type.Kind == HandleKind.TypeReference)
                .Select(type => metadata.GetString(metadata.GetTypeReference((TypeReferenceHandle)type).Name))
                .Any(name => name is "DiagnosticAnalyzerAttribute" or "GeneratorAttribute");
        }
        catch (Exception failure) when (failure is BadImageFormatException or InvalidOperationException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"\Aroslyn([0-9]{1,4}\.[0-9]{1,4})\z")]
    private static partial Regex RoslynFolder();
}
