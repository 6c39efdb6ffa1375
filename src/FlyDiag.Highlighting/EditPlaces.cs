using FlyDiag.Highlighting.Projects;
using FlyDiag.Input;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting;

/// <summary>A place in a project's file where the harness can type a new line.</summary>
/// <param name="Path">The file's absolute path.</param>
/// <param name="Line">The 1-based line before which the new line goes, inside a function body.</param>
/// <param name="Insert">
/// The text of the new line, without a line break. <c>{marker}</c> stands for an undefined name.
/// </param>
public sealed record EditPlace(string Path, int Line, string Insert);

/// <summary>Chooses the files of a project to measure, and the place of the edit in each.</summary>
public static class EditPlaces
{
    private static readonly string[] GeneratedSuffixes = [".g.cs", ".g.i.cs", ".designer.cs", ".generated.cs"];

    /// <summary>A function body counts as short if its length is at most this share of its file.</summary>
    private const double ShortBodyShare = 0.02;

    /// <summary>Returns the place to edit in each of the files that are to be measured.</summary>
    /// <param name="files">
    /// The files to measure. If the list is empty, this method chooses the smallest, the median and the largest of the
    /// hand-written files that have a place to edit.
    /// </param>
    /// <exception cref="InputException">
    /// The project cannot be loaded, or a file is not in the project or has no place to edit.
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
            return [.. files.DistinctBy(Path.GetFullPath).Select(RequirePlaceIn)];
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

        EditPlace RequirePlaceIn(string file)
        {
            var fullPath = Path.GetFullPath(file);
            if (!sources.Contains(fullPath))
            {
                throw new InputException($"{file}: not one of the files that {projectPath} compiles");
            }

            return PlaceIn(Parse(fullPath))
                ?? throw new InputException(
                    $"{file}: has no function body with a statement on a line of its own to type before"
                );
        }

        SyntaxTree Parse(string path) =>
            CSharpSyntaxTree.ParseText(SavedText.Read(path), arguments.ParseOptions, path, cancellation);
    }

    /// <summary>
    /// Returns the place before the first statement of a function body, or null if the file has no such place. The body
    /// is the short one nearest to the middle of the file, or the shortest if none is short. A short body is preferred
    /// because an error switches off flow analysis in the body that holds it. The choice depends on syntax alone, so
    /// that it is the same in every run.
    /// </summary>
    internal static EditPlace? PlaceIn(SyntaxTree tree)
    {
        var (root, text) = (tree.GetRoot(), tree.GetText());
        var statement = root.DescendantNodes()
            .OfType<StatementSyntax>()
            .Where(statement => IsFirstInBody(statement) && string.IsNullOrWhiteSpace(IndentationOf(statement, text)))
            .MinBy(statement =>
                (
                    Math.Max(BodyLength(statement), text.Length * ShortBodyShare),
                    Math.Abs(statement.SpanStart - (text.Length / 2))
                )
            );
        if (statement is null)
        {
            return null;
        }

        // Lines are counted as LSP counts them. C# recognises three more line break characters.
        var line =
            text.Lines.Take(text.Lines.IndexOf(statement.SpanStart)).Count(above => text[above.End] is '\r' or '\n')
            + 1;
        return new EditPlace(tree.FilePath, line, IndentationOf(statement, text) + "{marker}.ToString();");
    }

    private static bool IsFirstInBody(StatementSyntax statement) =>
        statement.Parent switch
        {
            BlockSyntax { Parent: BaseMethodDeclarationSyntax or AccessorDeclarationSyntax } body => body.Statements[0]
                == statement,
            GlobalStatementSyntax => true,
            _ => false,
        };

    /// <summary>Returns the length of the body around a statement. All top-level statements form one body.</summary>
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
