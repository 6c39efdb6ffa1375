using System.Diagnostics.CodeAnalysis;
using FlyDiag.Highlighting.Compiler;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Incremental;

/// <summary>
/// What <c>incremental</c> knows of one open document: what is on screen, and what its last finished pass found. A
/// cancelled pass changes only the first, so the next edit is measured from the last version that is known in full.
/// </summary>
internal sealed class PassHistory
{
    private (SourceText Text, HighlightInfoHolder Holder)? unfinished;
    private FinishedPass? finished;

    // From the last finished version to the running pass's.
    private List<TextChangeRange> changes = [];
    private List<HighlightInfo>? moved;

    /// <summary>Gives the new pass's holder what is on screen, moved to the new text.</summary>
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

    /// <param name="obstacle">Why the whole file must be done; null for a file just opened.</param>
    public bool TryFindEdit(HighlightedFile file, [NotNullWhen(true)] out BodyEdit? edit, out string? obstacle)
    {
        edit = null;
        obstacle =
            finished is null ? null
            : !HasSameOtherFiles(finished, file) ? "another file, or a generated one, has changed"
            : finished.HasSuppressible ? "a suppressor decides on some of the compiler's warnings"
            : BodyEdit.TryFind(finished.Tree.GetRoot(), file.Root, changes, out edit, out var why) ? null
            : why;
        return edit is not null;
    }

    /// <summary>
    /// The compiler's diagnostics that the edit cannot have changed; null if it may have changed any.
    /// </summary>
    public List<HighlightInfo>? Untouched(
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
        var isAlone =
            old.Effects.SetEquals(member.Effects)
            && !last.Underlines.Exists(underline => bodySpan.IntersectsWith(underline.Span) && IsOfRest(underline));
        return isAlone ? MovedTo(file).FindAll(highlight => IsOfRest(highlight.Origin!)) : null;

        bool IsOfRest(Underline underline) => underline.IsCompilers && !old.Diagnostics.Contains(underline.Key);
    }

    /// <param name="member">Null unless a member was bound alone.</param>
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

    /// <summary>The last finished pass's underlines. After a cancelled pass, the first list needs none.</summary>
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
        OtherFilesOf(file) is var others
        && others.Count == last.OtherFiles.Count
        && others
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
