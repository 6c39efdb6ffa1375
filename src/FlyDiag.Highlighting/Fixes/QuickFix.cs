using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Fixes;

/// <summary>A fix that is offered for a diagnostic. As in an IDE, its edits are computed only on request.</summary>
public sealed class QuickFix
{
    private readonly Func<CancellationToken, Task<IReadOnlyList<FileEdit>>> edits;

    public QuickFix(CodeAction action, Solution solution)
        : this(action.Title, cancellation => EditsOfAsync(action, solution, cancellation)) { }

    internal QuickFix(string title, Func<CancellationToken, Task<IReadOnlyList<FileEdit>>> edits) =>
        (Title, this.edits) = (title, edits);

    public string Title { get; }

    /// <summary>
    /// Computes the fix's edits. The list is empty if the fix does anything other than change existing files.
    /// </summary>
    public Task<IReadOnlyList<FileEdit>> EditsAsync(CancellationToken cancellation) => edits(cancellation);

    private static async Task<IReadOnlyList<FileEdit>> EditsOfAsync(
        CodeAction action,
        Solution solution,
        CancellationToken cancellation
    )
    {
        if (
            await action.GetOperationsAsync(cancellation)
            is not [ApplyChangesOperation { ChangedSolution: var changed }, ..]
        )
        {
            return [];
        }

        var projects = changed.GetChanges(solution).GetProjectChanges().ToList();
        if (projects.Any(project => project.GetAddedDocuments().Any() || project.GetRemovedDocuments().Any()))
        {
            return [];
        }

        List<FileEdit> edits = [];
        foreach (var id in projects.SelectMany(project => project.GetChangedDocuments()))
        {
            var before = solution.GetDocument(id)!;
            var changes = await changed.GetDocument(id)!.GetTextChangesAsync(before, cancellation);
            edits.Add(new FileEdit(before.FilePath!, await before.GetTextAsync(cancellation), [.. changes]));
        }

        return edits;
    }
}

/// <summary>The changes that a quick fix makes to one file.</summary>
/// <param name="Text">The text that the changes' spans refer to.</param>
public sealed record FileEdit(string Path, SourceText Text, IReadOnlyList<TextChange> Changes);
