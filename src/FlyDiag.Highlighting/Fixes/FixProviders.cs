using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;

namespace FlyDiag.Highlighting.Fixes;

/// <summary>The C# fix providers that Roslyn ships, by the diagnostic that they fix.</summary>
internal static class FixProviders
{
    /// <summary>
    /// The provider that is left out. It runs code completion for each unknown name, so its time grows with the square
    /// of the file's size and would hide the differences between the pipelines.
    /// </summary>
    private const string SpellChecker = "CSharpSpellCheckCodeFixProvider";

    private static readonly string[] Assemblies =
    [
        "Microsoft.CodeAnalysis.Features",
        "Microsoft.CodeAnalysis.CSharp.Features",
    ];

    private static readonly Lazy<ILookup<string, CodeFixProvider>> ById = new(() =>
        Assemblies
            .SelectMany(name => Assembly.Load(name).GetTypes())
            .Where(type => IsUsable(type) && type.Name != SpellChecker)
            .OrderBy(type => type.FullName, StringComparer.Ordinal)
            .Select(type => (CodeFixProvider)Activator.CreateInstance(type)!)
            .SelectMany(provider => provider.FixableDiagnosticIds.Distinct(), (provider, id) => (provider, id))
            .ToLookup(entry => entry.id, entry => entry.provider)
    );

    public static IEnumerable<CodeFixProvider> For(string diagnosticId) => ById.Value[diagnosticId];

    public static bool AddsImports(CodeFixProvider provider) =>
        provider.GetType().Name == "CSharpAddImportCodeFixProvider";

    /// <summary>Returns whether a provider searches for a type or namespace that has a missing name.</summary>
    public static bool LooksNameUp(CodeFixProvider provider) =>
        AddsImports(provider) || provider.GetType().Name == "CSharpFullyQualifyCodeFixProvider";

    /// <summary>
    /// Returns whether a type is a C# fix provider that can be created here. A provider whose constructor takes
    /// arguments needs the services of an IDE.
    /// </summary>
    private static bool IsUsable(Type type) =>
        type.IsSubclassOf(typeof(CodeFixProvider))
        && type.GetCustomAttribute<ExportCodeFixProviderAttribute>(inherit: false)
            ?.Languages.Contains(LanguageNames.CSharp) == true
        && type.GetConstructor(Type.EmptyTypes) is not null;
}
