using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlyDiag.Corpus.Tests;

public sealed class CSharpCorpusTests
{
    private static readonly ICorpusLanguage CSharp = CorpusLanguages.Find("csharp");

    public static TheoryData<string, int> Files()
    {
        var files = new TheoryData<string, int> { { "plain", 10_000 }, { "many-warnings", 10_000 } };
        foreach (var shape in CSharp.Shapes)
        {
            files.Add(shape, 100);
            files.Add(shape, 1_000);
        }

        return files;
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void Roslyn_reports_the_planted_diagnostics_and_the_edit_and_nothing_else(string shape, int lines)
    {
        var file = CSharp.Generate(shape, lines);
        var planted = file.Planted.Select(item => (item.Line, item.Code, item.IsError)).ToList();
        Assert.Equal(planted, Compile(file.Text).Select(Summary));

        var edited = Compile(file.Edited("typedName"));
        var typed = Assert.Single(edited, diagnostic =>
            diagnostic.ToString().Contains("'typedName'", StringComparison.Ordinal)
        );
        Assert.Equal((file.Edit.Line, "CS0103", true), Summary(typed));
        Assert.Equal(
            planted.Select(item => item with { Line = item.Line + (item.Line >= file.Edit.Line ? 1 : 0) }),
            edited.Except([typed]).Select(Summary)
        );
    }

    [Fact]
    public void Without_its_planted_lines_a_file_is_clean()
    {
        var file = CSharp.Generate("many-warnings", 1_000);
        var lines = file.Text.Split('\n').Where((_, index) => file.Planted.All(item => item.Line != index + 1));
        Assert.Empty(Compile(string.Join('\n', lines)));
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1_000)]
    [InlineData(10_000)]
    [InlineData(50_000)]
    public void The_edit_site_lies_where_the_shape_says(int lines)
    {
        var suppressed = CSharp.Generate("suppressed", lines);
        Assert.NotEmpty(
            Around(suppressed, suppressed.Edit.Line).OfType<MethodDeclarationSyntax>().Single().AttributeLists
        );
        Assert.Empty(
            Around(suppressed, suppressed.Planted[0].Line).OfType<MethodDeclarationSyntax>().Single().AttributeLists
        );

        var deep = CSharp.Generate("deep", lines);
        Assert.InRange(Around(deep, deep.Edit.Line).OfType<BlockSyntax>().Count(), lines == 100 ? 8 : 18, 26);
    }

    private static IEnumerable<SyntaxNode> Around(CorpusFile file, int line)
    {
        var tree = CSharpSyntaxTree.ParseText(file.Text);
        return tree.GetRoot().FindToken(tree.GetText().Lines[line - 1].Start).Parent.Ancestors();
    }

    private static List<Diagnostic> Compile(string text)
    {
        var options = new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, warningLevel: 9999);
        var compilation = CSharpCompilation.Create(
            "Corpus",
            [CSharpSyntaxTree.ParseText(text)],
            Net100.References.All,
            options
        );
        return [.. compilation.GetDiagnostics().OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start)];
    }

    private static (int Line, string Code, bool IsError) Summary(Diagnostic diagnostic) =>
        (
            diagnostic.Location.GetLineSpan().StartLinePosition.Line + 1,
            diagnostic.Id,
            diagnostic.Severity == DiagnosticSeverity.Error
        );
}
