using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace FlyDiag.Highlighting.Fixes;

/// <summary>Asks Roslyn's providers for a diagnostic's fixes. They share the pass's compilation, and bind only the code around the diagnostic.</summary>
internal sealed class QuickFixes(Document document, PassTrace trace, CancellationToken cancellation)
{
    public IReadOnlyList<QuickFix> For(Diagnostic diagnostic)
    {
        using var phase = trace.Enter(Phase.QuickFixes);
        List<QuickFix> fixes = [];
        var context = new CodeFixContext(document, diagnostic, (action, _) => Offer(action), cancellation);
        foreach (var provider in FixProviders.For(diagnostic.Id))
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                provider.RegisterCodeFixesAsync(context).GetAwaiter().GetResult();
            }
            catch (Exception failure) when (failure is not (OperationCanceledException or OutOfMemoryException))
            {
                // Some providers throw on broken code. As in an IDE, that costs their own fixes and nothing else.
            }
        }

        return fixes;

        void Offer(CodeAction action)
        {
            // A fix with options needs a dialog, which the protocol does not have.
            if (action.NestedActions.IsEmpty && action is not CodeActionWithOptions)
            {
                fixes.Add(new QuickFix(action, document.Project.Solution));
            }

            foreach (var nested in action.NestedActions)
            {
                Offer(nested);
            }
        }
    }
}
