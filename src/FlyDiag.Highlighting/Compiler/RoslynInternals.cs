using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Compiler;

/// <summary>
/// Calls internal methods of Roslyn, for results that its public API returns only after binding every file of the
/// project. None of these methods applies severity settings or pragmas. The Roslyn package version is pinned. If an
/// update moves one of the methods, every parity test fails.
/// </summary>
internal static class RoslynInternals
{
    private const string SourceAssemblySymbol =
        "Microsoft.CodeAnalysis.CSharp.Symbols.SourceAssemblySymbol, Microsoft.CodeAnalysis.CSharp";

    private const string DiagnosticBag = "Microsoft.CodeAnalysis.DiagnosticBag, Microsoft.CodeAnalysis";

    /// <summary>
    /// Binds the members that touch the span, and returns all their diagnostics. The public API drops those outside the
    /// span, such as the flow errors of a field initializer. Roslyn finds these while it binds a constructor, which may
    /// be in another file.
    /// </summary>
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "GetDiagnosticsForMethodBodiesInTree")]
    public static extern ImmutableArray<Diagnostic> BindBodies(
        CSharpCompilation compilation,
        SyntaxTree tree,
        TextSpan? span,
        CancellationToken cancellation
    );

    public static IEnumerable<Diagnostic> BindBodies(
        CSharpCompilation compilation,
        IEnumerable<Location> code,
        CancellationToken cancellation
    ) => code.SelectMany(place => BindBodies(compilation, place.SourceTree!, place.SourceSpan, cancellation));

    /// <summary>
    /// Returns whether any code bound so far has needed the using or extern alias directive at this position.
    /// </summary>
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "IsImportDirectiveUsed")]
    public static extern bool IsUsed(Compilation compilation, SyntaxTree tree, int position);

    /// <summary>Returns the warnings for the fields and events that no code bound so far has used.</summary>
    public static ImmutableArray<Diagnostic> UnusedFields(CSharpCompilation compilation, CancellationToken cancellation)
    {
        var assembly = SourceAssembly(compilation);
        var warnings = GetUnusedFieldWarnings(assembly, cancellation);

        // Once Roslyn has cached these warnings, it records no more uses of fields. The cache is cleared because the
        // passes of other files share the compilation.
        UnusedFieldWarnings(assembly) = default;
        return warnings;
    }

    /// <summary>
    /// Returns the problems of the program's <c>Main</c> methods and top-level statements as entry points.
    /// </summary>
    public static ImmutableArray<Diagnostic> EntryPointProblems(
        CSharpCompilation compilation,
        CancellationToken cancellation
    )
    {
        // Reflection is needed here, because an unsafe accessor cannot name an inaccessible struct.
        var entryPoint = GetEntryPointAndDiagnostics(compilation, cancellation);
        var bag = entryPoint.GetType().GetField("Diagnostics")!.GetValue(entryPoint)!;
        return (ImmutableArray<Diagnostic>)bag.GetType().GetProperty("Diagnostics")!.GetValue(bag)!;
    }

    /// <summary>Returns the doc comment diagnostics of the whole project, without binding any body.</summary>
    public static ImmutableArray<Diagnostic> DocCommentProblems(
        CSharpCompilation compilation,
        CancellationToken cancellation
    )
    {
        var bag = NewBag();
        GenerateDocumentationComments(compilation, xml: null, outputName: null, bag, cancellation);
        return [.. AsEnumerable(bag)];
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method)]
    private static extern bool GenerateDocumentationComments(
        CSharpCompilation compilation,
        Stream? xml,
        string? outputName,
        [UnsafeAccessorType(DiagnosticBag)] object diagnostics,
        CancellationToken cancellation
    );

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(DiagnosticBag)]
    private static extern object NewBag();

    [UnsafeAccessor(UnsafeAccessorKind.Method)]
    private static extern IEnumerable<Diagnostic> AsEnumerable([UnsafeAccessorType(DiagnosticBag)] object bag);

    [UnsafeAccessor(UnsafeAccessorKind.Method)]
    [return: UnsafeAccessorType(
        "Microsoft.CodeAnalysis.CSharp.CSharpCompilation+EntryPoint, Microsoft.CodeAnalysis.CSharp"
    )]
    private static extern object GetEntryPointAndDiagnostics(
        CSharpCompilation compilation,
        CancellationToken cancellation
    );

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_SourceAssembly")]
    [return: UnsafeAccessorType(SourceAssemblySymbol)]
    private static extern object SourceAssembly(CSharpCompilation compilation);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_unusedFieldWarnings")]
    private static extern ref ImmutableArray<Diagnostic> UnusedFieldWarnings(
        [UnsafeAccessorType(SourceAssemblySymbol)] object assembly
    );

    [UnsafeAccessor(UnsafeAccessorKind.Method)]
    private static extern ImmutableArray<Diagnostic> GetUnusedFieldWarnings(
        [UnsafeAccessorType(SourceAssemblySymbol)] object assembly,
        CancellationToken cancellation
    );
}
