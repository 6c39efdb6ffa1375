using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Cli.Tests;

/// <summary>
/// Which folders of one project use which. Only the names of types and extensions are bound: any other member is
/// reached through a signature that names its type, so it closes no further cycle.
/// </summary>
internal sealed class FolderGraph
{
    private const int UsesShown = 12;

    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    private static readonly Dictionary<string, PortableExecutableReference> Libraries = (
        (string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")
    )
        .Split(Path.PathSeparator)
        .DistinctBy(Path.GetFileNameWithoutExtension)
        .ToDictionary(Path.GetFileNameWithoutExtension, path => MetadataReference.CreateFromFile(path));

    /// <summary>A model remembers the methods that it has bound, so each file keeps one.</summary>
    private readonly Dictionary<SyntaxTree, SemanticModel> models;

    /// <summary>The names that are spelled like something in another folder, not yet bound.</summary>
    private readonly ILookup<(string From, string To), SimpleNameSyntax> candidates;

    /// <param name="files">With paths from the project's root.</param>
    public FolderGraph(string assembly, IEnumerable<(string Path, string Text)> files)
    {
        var trees = files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path)).ToList();
        var compilation = CSharpCompilation.Create(
            assembly,
            [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            Libraries.Where(library => library.Key != assembly).Select(library => library.Value)
        );
        models = trees.ToDictionary(tree => tree, tree => compilation.GetSemanticModel(tree));
        var nodes = trees.SelectMany(tree => tree.GetRoot().DescendantNodes()).ToList();
        var homes = nodes.ToLookup(DeclaredName, node => FolderOf(node.SyntaxTree));
        candidates = (
            from name in nodes.OfType<SimpleNameSyntax>()
            from home in homes[name.Identifier.ValueText].Union(homes[$"{name.Identifier.ValueText}Attribute"])
            where home != FolderOf(name.SyntaxTree)
            select (Edge: (FolderOf(name.SyntaxTree), home), Name: name)
        ).ToLookup(use => use.Edge, use => use.Name);
    }

    public static FolderGraph Of(string directory, string assembly) =>
        new(
            assembly,
            from file in Directory.EnumerateFiles(directory, "*.cs", SearchOption.AllDirectories)
            let path = Path.GetRelativePath(directory, file).Replace('\\', '/')
            where path.Split('/')[0] is not ("bin" or "obj")
            orderby path
            select (path, File.ReadAllText(file))
        );

    /// <summary>A line for each use of a folder by another that lies on a cycle.</summary>
    public List<string> Cycles()
    {
        var suspected = OnCycles([.. candidates.Select(edge => edge.Key)]);
        var confirmed = OnCycles(suspected.FindAll(edge => Uses(edge).Any()));
        return
        [
            .. confirmed
                .Select(edge => $"{edge.From} uses {edge.To}: {string.Join(", ", Uses(edge).Take(UsesShown))}")
                .Order(StringComparer.Ordinal),
        ];
    }

    private static List<(string From, string To)> OnCycles(List<(string From, string To)> edges)
    {
        return edges.FindAll(edge => Reaches(edge.To, edge.From, []));

        bool Reaches(string start, string goal, HashSet<string> seen) =>
            start == goal || (seen.Add(start) && edges.Any(edge => edge.From == start && Reaches(edge.To, goal, seen)));
    }

    private IEnumerable<string> Uses((string From, string To) edge) =>
        candidates[edge]
            .Where(name => HomesOf(name).Contains(edge.To))
            .DistinctBy(name => (name.SyntaxTree, name.Identifier.ValueText))
            .Select(name =>
                $"{name.Identifier} at {name.SyntaxTree.FilePath}:"
                + $"{name.GetLocation().GetLineSpan().StartLinePosition.Line + 1}"
            );

    /// <summary>Generated code is absent, so a call may have only candidates.</summary>
    private IEnumerable<string> HomesOf(SimpleNameSyntax name)
    {
        var found = models[name.SyntaxTree].GetSymbolInfo(name);
        var homes =
            from symbol in found.Symbol is null ? found.CandidateSymbols : [found.Symbol]
            where symbol is not INamespaceSymbol
            let folders = symbol.Locations.Where(one => one.IsInSource).Select(one => FolderOf(one.SourceTree)).ToList()
            // A type that keeps old members in StoredFormat is at home where its other part is.
            from folder in folders.Count > 1 ? folders.Except(["StoredFormat/", "Compatibility/"]) : folders
            select folder;
        return homes;
    }

    private static string DeclaredName(SyntaxNode node) =>
        node switch
        {
            BaseTypeDeclarationSyntax type => type.Identifier.ValueText,
            DelegateDeclarationSyntax type => type.Identifier.ValueText,
            MethodDeclarationSyntax method when IsInStaticClass(method) => method.Identifier.ValueText,
            PropertyDeclarationSyntax { Parent: ExtensionBlockDeclarationSyntax } member => member.Identifier.ValueText,
            _ => null,
        };

    private static bool IsInStaticClass(SyntaxNode member) =>
        member.FirstAncestorOrSelf<ClassDeclarationSyntax>()?.Modifiers.Any(SyntaxKind.StaticKeyword) == true;

    private static string FolderOf(SyntaxTree tree) =>
        tree.FilePath.LastIndexOf('/') is >= 0 and var end ? tree.FilePath[..(end + 1)] : "the root";
}
