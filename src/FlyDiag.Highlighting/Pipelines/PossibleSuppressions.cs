using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Highlighting.Pipelines;

/// <summary>
/// Tells from syntax alone where a <c>[SuppressMessage]</c> may apply: to be sure, the attribute would have to be
/// resolved.
/// </summary>
internal sealed class PossibleSuppressions
{
    private readonly CompilationUnitSyntax root;
    private readonly List<UsingDirectiveSyntax> globalAliases;
    private readonly ILookup<string, AttributeSyntax> targeted;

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
        var global = roots
            .SelectMany(CarriedBy)
            .Select(attribute => (attribute, Target: SuppressionTarget.Of(attribute)))
            .ToList();
        OfWholeFile = global.Find(one => one.Target is null).attribute;
        targeted = global.Where(one => one.Target is not null).ToLookup(one => one.Target!, one => one.attribute);
    }

    /// <summary>One on the assembly or the module, in any file of the project, that names no target.</summary>
    public AttributeSyntax? OfWholeFile { get; }

    /// <summary>One that may apply to the diagnostic, on an enclosing declaration or naming it as its target.</summary>
    public AttributeSyntax? Over(Diagnostic diagnostic)
    {
        var node = root.FindToken(diagnostic.Location.SourceSpan.Start).Parent!;
        var own = node.AncestorsAndSelf().Where(ancestor => ancestor != root).SelectMany(CarriedBy).FirstOrDefault();
        return own
            ?? (
                targeted.Count == 0
                    ? null
                    : SuppressionTarget.Around(node).SelectMany(name => targeted[name]).FirstOrDefault()
            );
    }

    private IEnumerable<AttributeSyntax> CarriedBy(SyntaxNode declaration)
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
        return attributeLists.Count == 0 ? [] : attributeLists.SelectMany(list => list.Attributes).Where(MayBeOne);
    }

    private bool MayBeOne(AttributeSyntax attribute)
    {
        HashSet<string> names = [Stem(attribute.Name)];

        // Inner scopes first, because an alias may stand for an alias of an outer scope.
        foreach (var directive in attribute.Ancestors().SelectMany(scope => UsingsOf(scope)).Concat(globalAliases))
        {
            if (directive is { Alias: { } alias, Name: { } target } && names.Contains(Stem(alias.Name)))
            {
                names.Add(Stem(target));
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

    private static string Stem(NameSyntax name)
    {
        var last = name.GetLastToken().ValueText;
        return last.EndsWith(nameof(Attribute), StringComparison.Ordinal) ? last[..^nameof(Attribute).Length] : last;
    }
}
