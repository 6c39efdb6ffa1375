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
        var diagnostics = frontEnd.Resolve(suppressions.CoverWholeFile ? null : ShowUnlessHeldBack);

        // What was held back and has survived, and the left-overs that the callback never saw.
        using (trace.Enter(Phase.HeldBack))
        {
            foreach (var diagnostic in diagnostics.Where(diagnostic => !holder.Contains(diagnostic)))
            {
                holder.Add(new HighlightInfo(diagnostic));
            }
        }

        foreach (var highlight in holder.Shown)
        {
            highlight.Fixes = quickFixes.For(highlight.Diagnostic);
        }

        void ShowUnlessHeldBack(Diagnostic diagnostic)
        {
            if (!trace.Time(Phase.HeldBack, () => suppressions.MayCover(diagnostic)))
            {
                holder.Add(new HighlightInfo(diagnostic));
            }
        }
    }
}
