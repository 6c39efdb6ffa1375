using Basic.Reference.Assemblies;
using FlyDiag.Input;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FlyDiag.Highlighting.Tests;

public sealed class AnalyzerTests : IDisposable
{
    private const string Suppressor = """
        using System.Collections.Immutable;
        using Microsoft.CodeAnalysis;
        using Microsoft.CodeAnalysis.Diagnostics;

        [DiagnosticAnalyzer(LanguageNames.CSharp)]
        public sealed class ExcuseVariables : DiagnosticSuppressor
        {
            private static readonly SuppressionDescriptor Rule = new("EXCUSE", "CS0168", "Its name says so");

            public override ImmutableArray<SuppressionDescriptor> SupportedSuppressions => [Rule];

            public override void ReportSuppressions(SuppressionAnalysisContext context)
            {
                foreach (var diagnostic in context.ReportedDiagnostics)
                    if (diagnostic.GetMessage().Contains("excused"))
                        context.ReportSuppression(Suppression.Create(Rule, diagnostic));
            }
        }
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Editor.Pipelines), MemberType = typeof(Editor))]
    public async Task An_analyzer_reports_is_suppressed_and_is_timed(string pipeline)
    {
        var editor = await Editor.StartAsync(pipeline, project: null, Compile("Sample", SampleAnalyzer.Source()));
        var shown = await editor.OpenAsync(
            """
            using Hush = System.Diagnostics.CodeAnalysis.SuppressMessageAttribute;
            class C
            {
                int reported() => missing;
                [Hush("Naming", "SAMPLE001")] void byAttribute() { }
                [Hush("Naming", "OTHER")] void wrongRule() { }
            #pragma warning disable SAMPLE001
                void byPragma() { }
            }
            """
        );

        Assert.Equal(["4 CS0103", "4 SAMPLE001", "6 SAMPLE001"], Editor.LinesAndIds(shown));
        var (name, time) = Assert.Single(editor.Trace.Analyzers);
        Assert.Equal(SampleAnalyzer.TypeName, name);
        Assert.InRange(time, TimeSpan.FromTicks(1), editor.Trace[Phase.Analyzers]);

        Assert.Empty(
            await editor.OpenAsync(
                "[assembly: System.Diagnostics.CodeAnalysis.SuppressMessage(\"Naming\", "
                    + "\"SAMPLE001\")] class C { void lower() { } }"
            )
        );
    }

    [Theory]
    [MemberData(nameof(Editor.Pipelines), MemberType = typeof(Editor))]
    public async Task An_analyzer_that_throws_is_named_and_the_pass_goes_on(string pipeline)
    {
        var broken = SampleAnalyzer
            .Source("throw new System.InvalidOperationException(\"out of order\");")
            .Replace("namespace Samples", "namespace Broken", StringComparison.Ordinal);
        var editor = await Editor.StartAsync(
            pipeline,
            project: null,
            Compile("Broken", broken),
            Compile("Sample", SampleAnalyzer.Source())
        );
        var shown = await editor.OpenAsync("\nclass C { int lower() => missing; void Other() { } }");

        Assert.Equal(["1 AD0001", "2 CS0103", "2 SAMPLE001"], Editor.LinesAndIds(shown));
        Assert.Contains(
            "Analyzer 'Broken.MethodCaseAnalyzer' threw InvalidOperationException: out of order",
            shown.Select(highlight => highlight.Message)
        );
    }

    [Theory]
    [MemberData(nameof(Editor.Pipelines), MemberType = typeof(Editor))]
    public async Task A_warning_that_a_suppressor_withdraws_is_never_shown(string pipeline)
    {
        var editor = await Editor.StartAsync(pipeline, project: null, Compile("Suppressor", Suppressor));
        Assert.Equal(
            ["3 CS0168"],
            Editor.LinesAndIds(await editor.OpenAsync("class C { void M() {\nint excused;\nint spare; } }"))
        );
    }

    [Fact]
    public async Task A_file_that_is_no_analyzer_is_refused_with_the_reason()
    {
        Assert.EndsWith(
            "no such analyzer file",
            await RefusalAsync(folder.PathOf("Missing.dll")),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "cannot be loaded as an analyzer",
            await RefusalAsync(folder.Write("Text.dll", "not an assembly")),
            StringComparison.Ordinal
        );
        Assert.EndsWith(
            "holds no C# analyzer or source generator",
            await RefusalAsync(Compile("Plain", "class Plain { }")),
            StringComparison.Ordinal
        );
    }

    private static async Task<string> RefusalAsync(string analyzer) =>
        (
            await Assert.ThrowsAsync<InputException>(() =>
                Editor.StartAsync(Pipeline.FileScoped, project: null, analyzer)
            )
        ).Message;

    private string Compile(string name, string source)
    {
        var path = folder.PathOf($"{name}.dll");
        MetadataReference[] references =
        [
            .. Net100.References.All,
            MetadataReference.CreateFromFile(typeof(Compilation).Assembly.Location),
        ];
        var result = CSharpCompilation
            .Create(
                name,
                [CSharpSyntaxTree.ParseText(source)],
                references,
                new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary)
            )
            .Emit(path);
        Assert.True(result.Success, string.Join('\n', result.Diagnostics));
        return path;
    }
}
