using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Pipelines;

/// <summary>
/// Finds, from syntax alone, where a <c>[SuppressMessage]</c> may apply, so that <c>file-scoped</c> can hold back the
/// diagnostics there. The answer is not certain, because that would require resolving the attribute.
/// </summary>
internal sealed class PossibleSuppressions
{
    private readonly CompilationUnitSyntax root;
    private readonly List<UsingDirectiveSyntax> globalAliases;
    private readonly ILookup<string, AttributeSyntax> byTarget;

    public PossibleSuppressions(HighlightedFile file)
    {
        root = file.Root;
        var roots = file.Model.Compilation.SyntaxTrees.Select(tree => tree.GetCompilationUnitRoot()).ToList();
        globalAliases =
        [
            .. roots
                .SelectMany(unit => unit.Usings)
                .Where(directive => directive.Alias is not null && directive.GlobalKeyword != default),
        ];
        var globalSuppressions = roots
            .SelectMany(SuppressionsOn)
            .Select(attribute => (attribute, Target: SuppressionTarget.Of(attribute)))
            .ToList();
        OfWholeFile = globalSuppressions.Find(suppression => suppression.Target is null).attribute;
        byTarget = globalSuppressions
            .Where(suppression => suppression.Target is not null)
            .ToLookup(suppression => suppression.Target!, suppression => suppression.attribute);
    }

    /// <summary>
    /// A possible suppression on the assembly or the module that names no target, or null if there is none. It may be
    /// in any file of the project.
    /// </summary>
    public AttributeSyntax? OfWholeFile { get; }

    /// <summary>
    /// Returns a suppression that may apply to the diagnostic, or null if there is none. The suppression is either on
    /// an enclosing declaration, or is a global one that names such a declaration as its target.
    /// </summary>
    public AttributeSyntax? Over(Diagnostic diagnostic)
    {
        var node = root.FindToken(diagnostic.Location.SourceSpan.Start).Parent!;
        var enclosing = node.AncestorsAndSelf()
            .Where(ancestor => ancestor != root)
            .SelectMany(SuppressionsOn)
            .FirstOrDefault();
        if (enclosing is not null || byTarget.Count == 0)
        {
            return enclosing;
        }

        return SuppressionTarget.NamesEnclosing(node).SelectMany(name => byTarget[name]).FirstOrDefault();
    }

    private IEnumerable<AttributeSyntax> SuppressionsOn(SyntaxNode declaration)
    {
        var attributeLists = declaration switch
        {
            CompilationUnitSyntax unit => unit.AttributeLists,
            MemberDeclarationSyntax member => member.AttributeLists,
            AccessorDeclarationSyntax accessor => accessor.AttributeLists,
            LocalFunctionStatementSyntax function => function.AttributeLists,
            LambdaExpressionSyntax lambda => lambda.AttributeLists,
            BaseParameterSyntax parameter => parameter.AttributeLists,
            _ => default,
        };
        return attributeLists.Count == 0
            ? []
            : attributeLists.SelectMany(list => list.Attributes).Where(MayBeSuppression);
    }

    /// <summary>Returns whether an attribute's name may mean a suppression, directly or through aliases.</summary>
    private bool MayBeSuppression(AttributeSyntax attribute)
    {
        HashSet<string> names = [ShortName(attribute.Name)];

        // Inner scopes are searched first, because an alias may refer to an alias of an outer scope.
        foreach (var directive in attribute.Ancestors().SelectMany(scope => UsingsOf(scope)).Concat(globalAliases))
        {
            if (directive is { Alias: { } alias, Name: { } target } && names.Contains(ShortName(alias.Name)))
            {
                names.Add(ShortName(target));
            }
        }

        return names.Contains("SuppressMessage") || names.Contains("UnconditionalSuppressMessage");
    }

    private static SyntaxList<UsingDirectiveSyntax> UsingsOf(SyntaxNode scope) =>
        scope switch
        {
            CompilationUnitSyntax unit => unit.Usings,
            BaseNamespaceDeclarationSyntax space => space.Usings,
            _ => default,
        };

    /// <summary>Returns the last identifier of a name, without the suffix "Attribute".</summary>
    private static string ShortName(NameSyntax name)
    {
        var last = name.GetLastToken().ValueText;
        return last.EndsWith(nameof(Attribute), StringComparison.Ordinal) ? last[..^nameof(Attribute).Length] : last;
    }
}
