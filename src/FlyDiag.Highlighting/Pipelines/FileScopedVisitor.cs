using FlyDiag.Highlighting.Compiler;
using FlyDiag.Highlighting.Fixes;
using Microsoft.CodeAnalysis;

namespace FlyDiag.Highlighting.Pipelines;

/// <summary>
/// The <c>file-scoped</c> pipeline: shows each diagnostic from the front end's callback, while the rest of the file is
/// still unresolved. Resolving more code inside that callback would recurse, so whatever needs to resolve waits until
/// the front end returns.
/// </summary>
internal sealed class FileScopedVisitor(FrontEnd frontEnd, QuickFixes quickFixes, PassTrace trace) : IHighlightVisitor
{
    public void Visit(HighlightedFile file, HighlightInfoHolder holder)
    {
        var suppressions = trace.Time(Phase.HeldBack, () => new PossibleSuppressions(file));

        // A suppression on the whole file would hold everything back, so nothing is streamed.
        if (suppressions.OfWholeFile is { } everything)
        {
            trace.Note("streaming was off: the whole file is under the [SuppressMessage] at", everything);
        }

        var diagnostics = frontEnd.Resolve(suppressions.OfWholeFile is null ? ShowUnlessHeldBack : null);

        // What was held back and has survived, and the left-overs that the callback never saw.
        using (trace.Enter(Phase.HeldBack))
        {
            holder.Complete([
                .. diagnostics.Where(found => !holder.Contains(found)).Select(found => new HighlightInfo(found)),
            ]);
        }

        foreach (var highlight in holder.Shown)
        {
            highlight.Fixes = quickFixes.For(highlight.Diagnostic);
        }

        void ShowUnlessHeldBack(Diagnostic diagnostic)
        {
            if (trace.Time(Phase.HeldBack, () => suppressions.Over(diagnostic)) is not { } attribute)
            {
                holder.Add(new HighlightInfo(diagnostic));
            }
            else if (diagnostic.Severity == DiagnosticSeverity.Error)
            {
                trace.Note("the error was held back: it is under the [SuppressMessage] at", attribute, diagnostic);
            }
        }
    }
}
