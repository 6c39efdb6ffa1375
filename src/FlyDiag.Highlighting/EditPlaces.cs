using FlyDiag.Highlighting.Projects;
using FlyDiag.Input;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting;

/// <summary>Where a line can be typed into a project's file.</summary>
/// <param name="Path">Absolute.</param>
/// <param name="Line">The new line goes before this one (1-based), inside a function body.</param>
/// <param name="Insert">The new line without its ending; <c>{marker}</c> stands for an undefined name.</param>
public sealed record EditPlace(string Path, int Line, string Insert);

/// <summary>Chooses the files of a project to measure, and the place of the edit in each.</summary>
public static class EditPlaces
{
    private static readonly string[] GeneratedSuffixes = [".g.cs", ".g.i.cs", ".designer.cs", ".generated.cs"];

    /// <summary>A body counts as short up to this share of its file.</summary>
    private const double ShortBody = 0.02;

    /// <param name="files">
    /// If there are none: the smallest, median and largest hand-written files that have a place.
    /// </param>
    /// <exception cref="InputException">
    /// The project cannot be loaded, or a file is not in it or has no place.
    /// </exception>
    public static async Task<IReadOnlyList<EditPlace>> FindAsync(
        string projectPath,
        IReadOnlyList<string> files,
        CancellationToken cancellation
    )
    {
        var arguments = await CompilerCommandLine.ReadAsync(projectPath, cancellation);
        var sources = arguments.SourceFiles.Select(file => Path.GetFullPath(file.Path)).Where(File.Exists).ToHashSet();
        if (files.Count > 0)
        {
            return
            [
                .. files
                    .DistinctBy(Path.GetFullPath)
                    .Select(file =>
                        !sources.Contains(Path.GetFullPath(file))
                            ? throw new InputException($"{file}: not one of the files that {projectPath} compiles")
                            : PlaceIn(Parse(Path.GetFullPath(file)))
                                ?? throw new InputException(
                                    $"{file}: has no function body with a statement on a line of its own to type before"
                                )
                    ),
            ];
        }

        var places = sources
            .Select(Parse)
            .Where(tree => !IsGenerated(tree))
            .Select(tree => (tree.Length, Place: PlaceIn(tree)))
            .Where(file => file.Place is not null)
            .OrderBy(file => file.Length)
            .ThenBy(file => file.Place!.Path, StringComparer.Ordinal)
            .Select(file => file.Place!)
            .ToList();
        return places.Count == 0
            ? throw new InputException($"{projectPath}: none of its files has a function body to type into")
            : [.. new[] { places[0], places[places.Count / 2], places[^1] }.Distinct()];

        SyntaxTree Parse(string path) =>
            CSharpSyntaxTree.ParseText(SavedText.Read(path), arguments.ParseOptions, path, cancellation);
    }

    /// <summary>
    /// Before the first statement of the short body nearest to the middle of the file, or else of the shortest. An
    /// error switches off flow analysis in its body. The place comes from syntax, so that it is the same in every run.
    /// </summary>
    internal static EditPlace? PlaceIn(SyntaxTree tree)
    {
        var (root, text) = (tree.GetRoot(), tree.GetText());
        var statement = root.DescendantNodes()
            .OfType<StatementSyntax>()
            .Where(statement => OpensABody(statement) && string.IsNullOrWhiteSpace(IndentationOf(statement, text)))
            .MinBy(statement =>
                (
                    Math.Max(BodyLength(statement), text.Length * ShortBody),
                    Math.Abs(statement.SpanStart - (text.Length / 2))
                )
            );
        if (statement is null)
        {
            return null;
        }

        // Counted as the protocol counts lines; C# knows three more line breaks.
        var line =
            text.Lines.Take(text.Lines.IndexOf(statement.SpanStart)).Count(above => text[above.End] is '\r' or '\n')
            + 1;
        return new EditPlace(tree.FilePath, line, IndentationOf(statement, text) + "{marker}.ToString();");
    }

    private static bool OpensABody(StatementSyntax statement) =>
        statement.Parent switch
        {
            BlockSyntax { Parent: BaseMethodDeclarationSyntax or AccessorDeclarationSyntax } body => body.Statements[0]
                == statement,
            GlobalStatementSyntax => true,
            _ => false,
        };

    /// <summary>Top-level statements are one body.</summary>
    private static int BodyLength(StatementSyntax statement) =>
        statement.Parent is GlobalStatementSyntax { Parent: CompilationUnitSyntax unit }
            ? unit.Members.Last(member => member is GlobalStatementSyntax).Span.End - unit.Members.Span.Start
            : statement.Parent!.Span.Length;

    private static string IndentationOf(StatementSyntax statement, SourceText text) =>
        text.ToString(
            TextSpan.FromBounds(text.Lines.GetLineFromPosition(statement.SpanStart).Start, statement.SpanStart)
        );

    private static bool IsGenerated(SyntaxTree tree) =>
        GeneratedSuffixes.Any(suffix => tree.FilePath.EndsWith(suffix, StringComparison.OrdinalIgnoreCase))
        || tree.GetRoot()
            .GetLeadingTrivia()
            .ToFullString()
            .Replace("-", "", StringComparison.Ordinal)
            .Contains("<autogenerated", StringComparison.OrdinalIgnoreCase);
}
