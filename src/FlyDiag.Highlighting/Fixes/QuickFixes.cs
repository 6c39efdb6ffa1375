using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Fixes;

/// <summary>
/// Asks Roslyn's fix providers for quick fixes during one pass. The providers share the pass's compilation, and bind
/// only the code around each diagnostic.
/// </summary>
internal sealed class QuickFixes(HighlightedFile file, PassTrace trace, CancellationToken cancellation)
{
    private readonly Dictionary<MissingName, List<QuickFix>> importFixes = [];

    public IReadOnlyList<QuickFix> For(Diagnostic diagnostic)
    {
        using var phase = trace.Enter(Phase.QuickFixes);
        var isMissingName = diagnostic.Id is "CS0103" or "CS0246";
        return
        [
            .. FixProviders
                .For(diagnostic.Id)
                .Where(provider =>
                    !(isMissingName && FixProviders.LooksNameUp(provider)) || IsDeclaredAnywhere(diagnostic)
                )
                .SelectMany(provider =>
                    isMissingName && FixProviders.AddsImports(provider)
                        ? AskOncePerName(provider, diagnostic)
                        : Ask(provider, diagnostic)
                ),
        ];
    }

    /// <summary>
    /// Returns whether any type or namespace has the missing name. Without this check, the providers would index the
    /// whole file only to find that none has.
    /// </summary>
    private bool IsDeclaredAnywhere(Diagnostic diagnostic)
    {
        var name = file.Root.FindToken(diagnostic.Location.SourceSpan.Start).ValueText;
        var compilation = file.Model.Compilation;
        return new[] { name, name + nameof(Attribute) }.Any(wanted =>
            compilation.ContainsSymbolsWithName(wanted, SymbolFilter.Type | SymbolFilter.Namespace, cancellation)
            || compilation.SourceModule.ReferencedAssemblySymbols.Any(assembly =>
                assembly.TypeNames.Contains(wanted) || assembly.NamespaceNames.Contains(wanted)
            )
        );
    }

    /// <summary>
    /// Asks the provider that adds using directives, and caches its answer for the name. A missing directive breaks
    /// every use of a name, and the provider would rewrite the whole file for each use.
    /// </summary>
    private List<QuickFix> AskOncePerName(CodeFixProvider provider, Diagnostic diagnostic)
    {
        var name = file.Root.FindNode(diagnostic.Location.SourceSpan, getInnermostNodeForTie: true);
        var role = name.Parent is AttributeSyntax or MemberAccessExpressionSyntax ? name.Parent.RawKind : 0;
        var key = new MissingName(
            diagnostic.GetMessage(CultureInfo.InvariantCulture),
            name.FirstAncestorOrSelf<BaseNamespaceDeclarationSyntax>(),
            role
        );
        return importFixes.TryGetValue(key, out var known) ? known : importFixes[key] = Ask(provider, diagnostic);
    }

    private List<QuickFix> Ask(CodeFixProvider provider, Diagnostic diagnostic)
    {
        cancellation.ThrowIfCancellationRequested();
        List<QuickFix> fixes = [];
        try
        {
            provider
                .RegisterCodeFixesAsync(
                    new CodeFixContext(file.Document, diagnostic, (action, _) => Offer(action), cancellation)
                )
                .GetAwaiter()
                .GetResult();
        }
        catch (Exception failure) when (failure is not (OperationCanceledException or OutOfMemoryException))
        {
            // Some providers throw on broken code. As in an IDE, only that provider's fixes are lost.
            cancellation.ThrowIfCancellationRequested();
        }

        return fixes;

        void Offer(CodeAction action)
        {
            // A fix with options needs a dialog, which LSP does not offer.
            if (action.NestedActions.IsEmpty && action is not CodeActionWithOptions)
            {
                fixes.Add(new QuickFix(action, file.Document.Project.Solution));
            }

            foreach (var nested in action.NestedActions)
            {
                Offer(nested);
            }
        }
    }

    /// <summary>
    /// The key under which uses of a missing name share their fixes. <c>Role</c> is the syntax kind of the name's
    /// parent if that is an attribute or a member access, and otherwise 0.
    /// </summary>
    private sealed record MissingName(string Message, SyntaxNode? Namespace, int Role);
}
