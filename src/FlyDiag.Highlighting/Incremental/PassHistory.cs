using System.Diagnostics.CodeAnalysis;
using FlyDiag.Highlighting.Compiler;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Incremental;

/// <summary>
/// What the <c>incremental</c> pipeline remembers about one open document: the underlines on screen, and the results of
/// the last finished pass. A cancelled pass changes only the underlines on screen, so the next edit is always compared
/// with the last version that was analysed in full.
/// </summary>
internal sealed class PassHistory
{
    private (SourceText Text, HighlightInfoHolder Holder)? unfinished;
    private FinishedPass? finished;

    // These fields hold the changes from the last finished version to the version of the running pass, and the last
    // finished pass's underlines after moving them by those changes.
    private List<TextChangeRange> changes = [];
    private List<HighlightInfo>? moved;

    /// <summary>Starts a pass. Hands its holder the underlines that are on screen, moved to the new text.</summary>
    public void Begin(HighlightedFile file, HighlightInfoHolder holder)
    {
        changes = finished is null ? [] : Edits.Between(finished.Text, file.Text);
        moved = null;
        if (unfinished is var (text, cancelled))
        {
            var onScreen = cancelled.Shown.Concat(cancelled.Kept).DistinctBy(shown => shown.Key);
            holder.Kept = Move(onScreen.Select(Underline.Of), Edits.Between(text, file.Text), file);
        }
        else
        {
            holder.Kept = MovedTo(file);
        }

        unfinished = (file.Text, holder);
    }

    /// <summary>Returns whether all that has changed since the last finished pass is one member's body.</summary>
    /// <param name="obstacle">
    /// The reason why the whole file must be analysed. It is null if an edit was found, or if no pass has finished yet,
    /// as in a file that has just been opened.
    /// </param>
    public bool TryFindEdit(HighlightedFile file, [NotNullWhen(true)] out BodyEdit? edit, out string? obstacle)
    {
        edit = null;
        obstacle = null;
        if (finished is null)
        {
            return false;
        }

        if (!HasSameOtherFiles(finished, file))
        {
            obstacle = "another file, or a generated one, has changed";
            return false;
        }

        if (finished.HasSuppressible)
        {
            obstacle = "a suppressor decides on some of the compiler's warnings";
            return false;
        }

        if (!BodyEdit.TryFind(finished.Tree.GetRoot(), file.Root, changes, out edit, out var reason))
        {
            obstacle = reason;
            return false;
        }

        return true;
    }

    /// <summary>
    /// Returns the last finished pass's compiler diagnostics that did not come from the edited member, moved to the new
    /// text. Returns null if the edit may have changed any of them.
    /// </summary>
    public List<HighlightInfo>? FindUnaffectedHighlights(
        HighlightedFile file,
        BodyEdit edit,
        MemberSummary member,
        CancellationToken cancellation
    )
    {
        var (last, old) = (finished!, finished!.Member);
        if (old?.Start != edit.OldMember.SpanStart)
        {
            var before = ((CSharpCompilation)file.Model.Compilation).ReplaceSyntaxTree(file.Tree, last.Tree);
            old = MemberSummary.Of(
                edit.OldMember.SpanStart,
                new MemberBinding(before, edit.OldMember, cancellation),
                cancellation
            );
        }

        var bodySpan = edit.OldBody.Span;
        var isRestUnaffected =
            old.Effects.SetEquals(member.Effects)
            && !last.Underlines.Exists(underline =>
                bodySpan.IntersectsWith(underline.Span) && IsFromRestOfFile(underline)
            );
        return isRestUnaffected ? MovedTo(file).FindAll(highlight => IsFromRestOfFile(highlight.Origin!)) : null;

        bool IsFromRestOfFile(Underline underline) =>
            underline.IsFromCompiler && !old.Diagnostics.Contains(underline.Key);
    }

    /// <summary>Records the results of a pass that has run to its end.</summary>
    /// <param name="member">The summary of the member that was bound alone, or null if none was.</param>
    public void Finish(
        HighlightedFile file,
        IEnumerable<HighlightInfo> shown,
        bool hasSuppressible,
        MemberSummary? member
    )
    {
        List<Underline> underlines = [.. shown.Select(Underline.Of)];
        (unfinished, moved) = (null, null);
        finished = new FinishedPass(file.Text, file.Tree, OtherFilesOf(file), underlines, hasSuppressible, member);
    }

    /// <summary>
    /// Returns the last finished pass's underlines, moved to the new text. They are moved on demand, because after a
    /// cancelled pass the first list of diagnostics does not need them.
    /// </summary>
    private List<HighlightInfo> MovedTo(HighlightedFile file) =>
        moved ??= Move(finished?.Underlines ?? [], changes, file);

    private static List<HighlightInfo> Move(
        IEnumerable<Underline> underlines,
        List<TextChangeRange> changes,
        HighlightedFile to
    ) => [.. underlines.Select(underline => underline.MovedTo(to.Tree, changes)).OfType<HighlightInfo>()];

    private static List<SyntaxTree> OtherFilesOf(HighlightedFile file) =>
        [.. file.Model.Compilation.SyntaxTrees.Where(tree => tree != file.Tree)];

    private static bool HasSameOtherFiles(FinishedPass last, HighlightedFile file) =>
        OtherFilesOf(file) is var otherFiles
        && otherFiles.Count == last.OtherFiles.Count
        && otherFiles
            .Zip(last.OtherFiles)
            .All(pair => pair.First == pair.Second || pair.First.GetText().ContentEquals(pair.Second.GetText()));

    private sealed record FinishedPass(
        SourceText Text,
        SyntaxTree Tree,
        List<SyntaxTree> OtherFiles,
        List<Underline> Underlines,
        bool HasSuppressible,
        MemberSummary? Member
    );
}
