using FlyDiag.Input;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace FlyDiag.Highlighting.Projects;

/// <summary>Turns the compiler's command line into a workspace project.</summary>
internal static class ProjectLoader
{
    public static ProjectInfo Describe(
        CSharpCommandLineArguments arguments,
        AnalyzerLoader analyzerLoader,
        IReadOnlyList<AnalyzerReference> extraAnalyzers
    )
    {
        var id = ProjectId.CreateNewId();
        var name = arguments.CompilationName ?? "Project";

        // An analyzer that the user names on the command line replaces the project's own copy of it.
        var analyzers = extraAnalyzers.Concat(
            arguments
                .AnalyzerReferences.Select(analyzer => FullPath(analyzer.FilePath))
                .Distinct()
                .Where(path => extraAnalyzers.All(extra => Path.GetFileName(extra.FullPath) != Path.GetFileName(path)))
                .Select(analyzerLoader.Reference)
        );
        var options = arguments
            .CompilationOptions.WithConcurrentBuild(false)
            .WithAssemblyIdentityComparer(DesktopAssemblyIdentityComparer.Default)
            .WithXmlReferenceResolver(new XmlFileResolver(arguments.BaseDirectory))
            .WithStrongNameProvider(new DesktopStrongNameProvider(arguments.KeyFileSearchPaths));
        return ProjectInfo
            .Create(
                id,
                VersionStamp.Default,
                name,
                name,
                LanguageNames.CSharp,
                compilationOptions: options,
                parseOptions: arguments.ParseOptions,
                documents: Documents(arguments.SourceFiles.Select(file => file.Path)),
                metadataReferences: arguments.MetadataReferences.Distinct().Select(Reference),
                analyzerReferences: analyzers,
                additionalDocuments: Documents(arguments.AdditionalFiles.Select(file => file.Path))
            )
            .WithAnalyzerConfigDocuments(Documents(arguments.AnalyzerConfigPaths));

        string FullPath(string path) => Path.GetFullPath(path, arguments.BaseDirectory!);

        IEnumerable<DocumentInfo> Documents(IEnumerable<string> paths) =>
            paths
                .Select(FullPath)
                .Distinct()
                .Select(path =>
                    DocumentInfo.Create(
                        DocumentId.CreateNewId(id),
                        Path.GetFileName(path),
                        loader: new SavedText(path),
                        filePath: path
                    )
                );

        MetadataReference Reference(CommandLineReference reference) =>
            File.Exists(FullPath(reference.Reference))
                ? MetadataReference.CreateFromFile(FullPath(reference.Reference), reference.Properties)
                : throw new InputException(
                    $"{name} refers to {reference.Reference}, which does not exist; restore and build the project first"
                );
    }
}
