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

    /// <summary>
    /// Returns the paths of the analyzer assemblies of all packages that were restored for a release.
    /// </summary>
    public static List<string> AnalyzersIn(string release)
    {
        var assets = AssetsOf(release);
        List<string> analyzers = [];
        foreach (var library in assets.At("libraries").EnumerateObject())
        {
            var root = assets
                .At("packageFolders")
                .EnumerateObject()
                .Select(folder => Path.GetFullPath(library.Value.At("path").Text()!, folder.Name))
                .First(Directory.Exists);
            analyzers.AddRange(AnalyzersOf(root));
        }

        return analyzers;
    }

    /// <summary>
    /// Returns NuGet's first warning that it replaced a dependency because the requested version was not available, or
    /// null if there is no such warning.
    /// </summary>
    public static string? SubstitutionWarningIn(string release) =>
        AssetsOf(release)
            .At("logs")
            .Items()
            .Where(entry => entry.At("code").Text() == "NU1603")
            .Select(entry => entry.At("message").Text())
            .FirstOrDefault();

    /// <summary>
    /// Reads the list of the packages that the restore chose. The packages folder cannot serve as that list, since it
    /// also holds versions that the restore rejected.
    /// </summary>
    private static JsonElement AssetsOf(string release) =>
        JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(Path.Combine(release, "obj", "project.assets.json")));

    /// <summary>
    /// Returns one package's analyzer assemblies. If the package has folders for several versions of Roslyn, only the
    /// newest one that the harness can load is used.
    /// </summary>
    private static List<string> AnalyzersOf(string root)
    {
        var assemblies = (
            from path in Directory.GetFiles(root, "*.dll", SearchOption.AllDirectories)
            let folders = Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar)
            where folders is ["analyzers", ..] && !folders.Contains("vb") && HoldsAnalyzers(path)
            let needed = folders.Select(folder => RoslynFolder().Match(folder)).FirstOrDefault(match => match.Success)
            select (Path: path, Needs: needed is null ? null : Version.Parse(needed.Groups[1].Value))
        ).ToList();
        var newest = assemblies.Select(assembly => assembly.Needs).Where(needs => needs <= Roslyn).Max();
        return
        [
            .. assemblies
                .Where(assembly => assembly.Needs is null || assembly.Needs == newest)
                .Select(assembly => assembly.Path)
                .Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>
    /// Returns whether an assembly applies the attribute of an analyzer or a source generator. A mere mention is not
    /// enough: the dependencies, translations and code fixes in the same folder may mention these attributes too.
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
