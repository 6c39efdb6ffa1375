using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;

namespace FlyDiag.Workflows.Releases;

/// <summary>Finds the C# analyzers of an unpacked NuGet package, by NuGet's conventions for its folders.</summary>
internal static partial class AnalyzerPackage
{
    public const string Folder = "packages";

    private static readonly Version Roslyn = typeof(Microsoft.CodeAnalysis.Compilation).Assembly.GetName().Version!;

    public static List<string> AnalyzersIn(string release)
    {
        var root = Path.Combine(release, Folder);
        var assemblies = (
            from path in Directory.Exists(root) ? Directory.GetFiles(root, "*.dll", SearchOption.AllDirectories) : []
            let folders = Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar)
            where folders is [_, _, "analyzers", ..] && !folders.Contains("vb") && HoldsAnalyzers(path)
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

    /// <summary>Beside them lie their dependencies, translations and code fixes.</summary>
    private static bool HoldsAnalyzers(string path)
    {
        try
        {
            using var image = new PEReader(File.OpenRead(path));
            var metadata = image.GetMetadataReader();
            return metadata.TypeReferences.Any(type =>
                metadata.GetString(metadata.GetTypeReference(type).Name)
                    is "DiagnosticAnalyzerAttribute"
                        or "GeneratorAttribute"
            );
        }
        catch (Exception failure) when (failure is BadImageFormatException or InvalidOperationException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"\Aroslyn([0-9]{1,4}\.[0-9]{1,4})\z")]
    private static partial Regex RoslynFolder();
}
