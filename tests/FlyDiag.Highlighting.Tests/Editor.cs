using System.Globalization;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Tests;

/// <summary>Drives one pipeline as an editor would, and keeps what it shows.</summary>
internal sealed class Editor(Highlighter highlighter) : IHighlightSink
{
    public const string LoneFile = "Lone.cs";

    private List<HighlightInfo> shown = [];
    private Action onShow;

    public static TheoryData<string> Pipelines => [.. Pipeline.Names];

    public PassTrace Trace { get; private set; }

    public static async Task<Editor> StartAsync(string pipeline, string project = null, params string[] analyzers) =>
        new(await Highlighter.CreateAsync(pipeline, project, analyzers, CancellationToken.None));

    /// <summary>What the whole compiler says of a lone file, with none of the pipelines' code.</summary>
    public static List<string> CompilersOwn(SyntaxTree tree)
    {
        var compilation = CSharpCompilation.Create(
            "LoneFile",
            [tree],
            Net100.References.All,
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary)
        );
        return
        [
            .. Describe(compilation.GetDiagnostics().Where(diagnostic => diagnostic.Location.SourceTree == tree))
                .Distinct(),
        ];
    }

    public static SyntaxTree Parse(SourceText text) =>
        CSharpSyntaxTree.ParseText(text, new CSharpParseOptions(LanguageVersion.Latest), LoneFile);

    public static List<string> Describe(IEnumerable<Diagnostic> diagnostics) =>
        [
            .. diagnostics
                .Select(each =>
                    $"{each.Location.SourceSpan} {each.Severity} {each.Id} "
                    + $"{each.GetMessage(CultureInfo.InvariantCulture)}"
                )
                .Order(StringComparer.Ordinal),
        ];

    public static List<string> FixesOf(IEnumerable<HighlightInfo> shown) =>
        [
            .. shown
                .SelectMany(highlight =>
                    highlight.Fixes.Select(fix => $"{highlight.Span} {highlight.Message} {fix.Title}")
                )
                .Order(StringComparer.Ordinal),
        ];

    public static int LineOf(HighlightInfo highlight) =>
        highlight.Diagnostic.Location.GetLineSpan().StartLinePosition.Line + 1;

    public static List<string> LinesAndIds(IEnumerable<HighlightInfo> highlights) =>
        [
            .. highlights
                .OrderBy(LineOf)
                .ThenBy(highlight => highlight.Diagnostic.Id, StringComparer.Ordinal)
                .Select(highlight => $"{LineOf(highlight)} {highlight.Diagnostic.Id}"),
        ];

    public Task<List<HighlightInfo>> OpenAsync(string text, string path = LoneFile, int caret = 0)
    {
        highlighter.Close(path);
        return HighlightAsync(SourceText.From(text), caret, path);
    }

    public async Task<List<HighlightInfo>> HighlightAsync(SourceText text, int caret, string path = LoneFile)
    {
        shown = [];
        await CompilerThread.RunAsync(() => Trace = highlighter.Run(path, text, caret, this, CancellationToken.None));
        return shown;
    }

    /// <summary>A pass that is cancelled as it first shows something, as by the next key.</summary>
    public async Task InterruptAsync(SourceText text, int caret, string path = LoneFile)
    {
        using var cancellation = new CancellationTokenSource();
        (shown, onShow) = ([], cancellation.Cancel);
        try
        {
            await CompilerThread.RunAsync(() => highlighter.Run(path, text, caret, this, cancellation.Token));
        }
        catch (OperationCanceledException) { }

        onShow = null;
    }

    public void Show(HighlightInfo highlight, bool isVisible)
    {
        shown.Add(highlight);
        onShow?.Invoke();
    }

    public void Flush() { }
}
