using Basic.Reference.Assemblies;
using FlyDiag.Highlighting.Compiler;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Projects;

/// <summary>
/// The state that every pipeline keeps from one pass to the next: the references, and the last syntax tree of each open
/// file. A "lone" file is one outside the project, which is compiled by itself.
/// </summary>
internal sealed class EditorWorkspace
{
    private static readonly SourceText NoText = SourceText.From("");

    private readonly Dictionary<string, Document> loneFiles = [];
    private readonly Dictionary<ProjectId, AnalyzerSet> analyzers = [];
    private readonly AnalyzerLoader analyzerLoader;
    private readonly Document emptyLoneFile;
    private Solution? project;

    private EditorWorkspace(AnalyzerLoader analyzerLoader, Document emptyLoneFile, Solution? project) =>
        (this.analyzerLoader, this.emptyLoneFile, this.project) = (analyzerLoader, emptyLoneFile, project);

    public static async Task<EditorWorkspace> LoadAsync(
        string? projectPath,
        IReadOnlyList<string> analyzerPaths,
        CancellationToken cancellation
    )
    {
        var analyzerLoader = new AnalyzerLoader();
        List<AnalyzerReference> extraAnalyzers =
        [
            .. analyzerPaths.DistinctBy(Path.GetFullPath).Select(analyzerLoader.Require),
        ];
        var info = projectPath is null
            ? null
            : ProjectLoader.Describe(
                await CompilerCommandLine.ReadAsync(projectPath, cancellation),
                analyzerLoader,
                extraAnalyzers
            );
        var empty = new AdhocWorkspace().CurrentSolution;
        var project = info is null ? null : empty.AddProject(info).GetProject(info.Id)!;
        var loneFile = empty.AddProject(LoneProject(extraAnalyzers)).Projects.Single().AddDocument("File.cs", NoText);

        // Every later compilation is derived from this one, and so shares its symbols for the references.
        await (project ?? loneFile.Project).GetCompilationAsync(cancellation);
        return new EditorWorkspace(analyzerLoader, loneFile, project?.Solution);
    }

    public bool IsInProject(string path) => FindInProject(path) is not null;

    public SourceText? TextInProject(string path) => FindInProject(path)?.GetTextAsync().GetAwaiter().GetResult();

    public AnalyzerSet AnalyzersFor(Document document)
    {
        if (!analyzers.TryGetValue(document.Project.Id, out var set))
        {
            var loaded = document.Project.AnalyzerReferences.SelectMany(reference =>
                reference.GetAnalyzers(LanguageNames.CSharp)
            );
            analyzers[document.Project.Id] = set = new AnalyzerSet([.. loaded], [.. analyzerLoader.Failures]);
        }

        return set;
    }

    /// <inheritdoc cref="Accept"/>
    public async Task<HighlightedFile> ParseAsync(
        string path,
        SourceText text,
        int caret,
        CancellationToken cancellation
    )
    {
        var (document, root) = Accept(path, text, cancellation);
        return new HighlightedFile(document, text, root, (await document.GetSemanticModelAsync(cancellation))!, caret);
    }

    /// <summary>
    /// Parses and stores a file's new text. Throws an <c>InputException</c> if the text exceeds a limit.
    /// </summary>
    public (Document Document, CompilationUnitSyntax Root) Accept(
        string path,
        SourceText text,
        CancellationToken cancellation
    )
    {
        var inProject = FindInProject(path);
        var previous = inProject
            ?? loneFiles.GetValueOrDefault(path)
            ?? emptyLoneFile.WithFilePath(path).WithName(Path.GetFileName(path));
        SourceLimits.CheckText(path, text, previous.TryGetText(out var acceptedText) ? acceptedText : NoText);
        var document = previous.WithText(text);

        // This call blocks instead of awaiting, because the depth check must stay on the caller's large stack.
        var root = (CompilationUnitSyntax)document.GetSyntaxRootAsync(cancellation).GetAwaiter().GetResult()!;
        SourceLimits.CheckDepth(path, root, previous.TryGetSyntaxRoot(out var accepted) ? accepted : null);
        if (inProject is null)
        {
            loneFiles[path] = document;
        }
        else
        {
            project = document.Project.Solution;
        }

        return (document, root);
    }

    /// <summary>Forgets a lone file, or reverts a project's file to its text on disk.</summary>
    public void Close(string path)
    {
        loneFiles.Remove(path);
        if (FindInProject(path) is { } document)
        {
            project = document.Project.Solution.WithDocumentTextLoader(
                document.Id,
                new SavedText(document.FilePath!),
                PreservationMode.PreserveIdentity
            );
        }
    }

    private Document? FindInProject(string path) =>
        project?.GetDocument(project.GetDocumentIdsWithFilePath(path).FirstOrDefault());

    private static ProjectInfo LoneProject(IEnumerable<AnalyzerReference> analyzers) =>
        ProjectInfo.Create(
            ProjectId.CreateNewId(),
            VersionStamp.Default,
            name: "LoneFile",
            assemblyName: "LoneFile",
            LanguageNames.CSharp,
            compilationOptions: new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary,
                concurrentBuild: false
            ),
            parseOptions: new CSharpParseOptions(LanguageVersion.Latest),
            metadataReferences: Net100.References.All,
            analyzerReferences: analyzers
        );
}
