using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.Loader;
using FlyDiag.Input;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace FlyDiag.Highlighting.Projects;

/// <summary>
/// Loads analyzer assemblies as the compiler does. Each folder gets its own load context, and all of them use this
/// process's copy of Roslyn.
/// </summary>
internal sealed class AnalyzerLoader : IAnalyzerAssemblyLoader
{
    private readonly ConcurrentDictionary<string, AssemblyLoadContext> contextsByFolder = [];
    private readonly ConcurrentDictionary<string, string> pathsByName = new(StringComparer.OrdinalIgnoreCase);
    private readonly ConcurrentDictionary<string, string> failuresByPath = [];

    /// <summary>One sentence for each assembly that has failed to load so far.</summary>
    public IEnumerable<string> Failures =>
        failuresByPath.Select(failure => Describe(failure.Key, failure.Value)).Order(StringComparer.Ordinal);

    /// <summary>
    /// Returns a reference to an assembly that a project names. As in a build, it is not an error if the assembly is
    /// only a dependency of another analyzer, or if it fails to load.
    /// </summary>
    public AnalyzerReference Reference(string path)
    {
        var reference = new AnalyzerFileReference(Path.GetFullPath(path), this);
        reference.AnalyzerLoadFailed += (_, failure) =>
            failuresByPath.TryAdd(
                path,
                failure.ReferencedCompilerVersion is { } version
                    ? $"it needs Roslyn {version}, which is newer than this program's"
                    : $"{failure.TypeName} {failure.Exception?.GetBaseException().Message ?? failure.Message}".Trim()
            );
        return reference;
    }

    /// <summary>
    /// Returns a reference to an assembly that the user names. It must load, and must hold a C# analyzer or source
    /// generator.
    /// </summary>
    public AnalyzerReference Require(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"{path}: no such analyzer file");
        }

        var reference = Reference(path);
        var count =
            reference.GetAnalyzers(LanguageNames.CSharp).Length + reference.GetGenerators(LanguageNames.CSharp).Length;
        if (failuresByPath.TryGetValue(path, out var failure))
        {
            throw new InputException(Describe(path, failure));
        }

        if (count == 0)
        {
            throw new InputException($"{path}: holds no C# analyzer or source generator");
        }

        return reference;
    }

    public void AddDependencyLocation(string fullPath) =>
        pathsByName[Path.GetFileNameWithoutExtension(fullPath)] = fullPath;

    public Assembly LoadFromPath(string fullPath) =>
        contextsByFolder.GetOrAdd(Path.GetDirectoryName(fullPath)!, CreateContext).LoadFromAssemblyPath(fullPath);

    private static string Describe(string path, string failure) =>
        $"{path}: cannot be loaded as an analyzer: {failure}";

    private AssemblyLoadContext CreateContext(string folder)
    {
        // Resolving is raised only for assemblies that this process does not have, so a copy of Roslyn beside the
        // analyzer is never used.
        var context = new AssemblyLoadContext(folder);
        context.Resolving += (_, name) =>
        {
            var beside = Path.Combine(folder, $"{name.Name}.dll");
            var path = File.Exists(beside) ? beside : pathsByName.GetValueOrDefault(name.Name!);
            return path is null ? null : context.LoadFromAssemblyPath(path);
        };
        return context;
    }
}
