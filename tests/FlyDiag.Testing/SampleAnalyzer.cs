using System.Security;

namespace FlyDiag.Testing;

/// <summary>A small real analyzer: it reports each method whose name starts in lower case.</summary>
public static class SampleAnalyzer
{
    public const string Id = "SAMPLE001";
    public const string TypeName = "Samples.MethodCaseAnalyzer";

    /// <summary>
    /// A project for <see cref="Source"/> that builds without any package, against the Roslyn that flydiag ships.
    /// </summary>
    public static string Project { get; } =
        $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <TargetFramework>net10.0</TargetFramework>
              </PropertyGroup>
              <ItemGroup>
                <Reference Include="{SecurityElement.Escape(
                Path.Combine(AppContext.BaseDirectory, "Microsoft.CodeAnalysis.dll")
            )}" Private="false" />
              </ItemGroup>
            </Project>
            """;

    /// <param name="extraWork">
    /// Statements that run for each method, with <c>context</c> in scope: a way to make the analyzer slower, or throw.
    /// </param>
    public static string Source(string extraWork = "") =>
        $$"""
            using System.Collections.Immutable;
            using Microsoft.CodeAnalysis;
            using Microsoft.CodeAnalysis.Diagnostics;

            namespace Samples;

            [DiagnosticAnalyzer(LanguageNames.CSharp)]
            public sealed class MethodCaseAnalyzer : DiagnosticAnalyzer
            {
                private static readonly DiagnosticDescriptor Rule = new("{{Id}}", "Method case", "'{0}' starts in lower case", "Naming", DiagnosticSeverity.Warning, true);

                public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => [Rule];

                public override void Initialize(AnalysisContext context) => context.RegisterSymbolAction(Check, SymbolKind.Method);

                private static void Check(SymbolAnalysisContext context)
                {
                    {{extraWork}}
                    if (context.Symbol is IMethodSymbol { MethodKind: MethodKind.Ordinary } method && char.IsLower(method.Name[0]))
                    {
                        context.ReportDiagnostic(Diagnostic.Create(Rule, method.Locations[0], method.Name));
                    }
                }
            }
            """;
}
