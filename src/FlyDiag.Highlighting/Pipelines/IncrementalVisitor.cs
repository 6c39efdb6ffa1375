using FlyDiag.Highlighting.Compiler;
using FlyDiag.Highlighting.Fixes;
using FlyDiag.Highlighting.Incremental;

namespace FlyDiag.Highlighting.Pipelines;

/// <summary>
/// The <c>incremental</c> pipeline. After an edit inside one member's body, it binds only that member and moves the
/// other highlights with the text. Where that could give a wrong result, it analyses the whole file as
/// <c>file-scoped</c> does, and leaves the old underlines on screen in the meantime.
/// </summary>
internal sealed class IncrementalVisitor(
    FrontEnd frontEnd,
    QuickFixes quickFixes,
    PassHistory history,
    PassTrace trace,
    CancellationToken cancellation
) : IHighlightVisitor
{
    private MemberSummary? member;

    public void Visit(HighlightedFile file, HighlightInfoHolder holder)
    {
        history.Begin(file, holder);
        trace.WasOneMember =
            history.TryFindEdit(file, out var edit, out var obstacle) && TryVisitMember(file, edit, holder);
        if (trace.WasOneMember == false)
        {
            trace.NoteWholeFile(edit is null ? obstacle : "the body uses other fields or directives than before");
            holder.ShowKept();
            new FileScopedVisitor(frontEnd, quickFixes, trace).Visit(file, holder);
        }

        history.Finish(file, holder.Shown, frontEnd.HasSuppressibleWarning, member);
    }

    /// <summary>
    /// Binds the edited member and shows its diagnostics. Then completes the pass and returns true, unless the edit may
    /// have changed diagnostics elsewhere in the file.
    /// </summary>
    private bool TryVisitMember(HighlightedFile file, BodyEdit edit, HighlightInfoHolder holder)
    {
        List<HighlightInfo> found = [];
        var binding = frontEnd.ResolveMember(edit.Member, diagnostic => found.Add(new HighlightInfo(diagnostic)));
        holder.Kept = [.. holder.Kept.Where(old => !(old.Origin!.IsFromCompiler && edit.Body.Span.Contains(old.Span)))];
        holder.Update(found);

        using var phase = trace.Enter(Phase.Analysis);
        member = MemberSummary.Of(edit.Member.SpanStart, binding, cancellation);
        if (history.FindUnaffectedHighlights(file, edit, member, cancellation) is not { } unaffected)
        {
            return false;
        }

        // An analyzer may look at any part of the file, so the analyzers run in full.
        var notYetShown = frontEnd.Analyze().Where(diagnostic => !holder.Contains(diagnostic));
        holder.Complete([.. unaffected, .. notYetShown.Select(diagnostic => new HighlightInfo(diagnostic))]);
        foreach (var highlight in holder.Shown)
        {
            highlight.Fixes = highlight.Origin is null
                ? quickFixes.For(highlight.Diagnostic)
                : MovedFixes.Of(highlight, file);
        }

        return true;
    }
}
