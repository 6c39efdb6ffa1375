using System.Collections.Immutable;
using FlyDiag.Highlighting.Compiler;
using FlyDiag.Highlighting.Fixes;
using FlyDiag.Highlighting.Incremental;
using FlyDiag.Highlighting.Projects;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Tests;

/// <summary>What each pipeline does, shown by the order of events.</summary>
public sealed class TradeOffTests
{
    private const string Resolved = "resolve ends";
    private const string Import = "using System.Diagnostics.CodeAnalysis;";
    private const string Arguments = "(\"Category\", \"Rule\")";

    [Fact]
    public async Task File_scoped_shows_diagnostics_during_resolve_and_attaches_fixes_after_it()
    {
        var events = await EventsAsync(Pipeline.FileScoped, "class C { int A() => first; int B() => second; }");
        Assert.Equal(["first", "second", Resolved, "first has fixes", "second has fixes"], events);
    }

    [Theory]
    [InlineData(Pipeline.PerElement)]
    [InlineData(Pipeline.PerElementScan)]
    public async Task Per_element_shows_nothing_before_resolve_ends_and_then_has_fixes_at_once(string pipeline)
    {
        var events = await EventsAsync(pipeline, "class C { int A() => first; int B() => second; }");
        Assert.Equal([Resolved, "first", "first has fixes", "second", "second has fixes"], events);
    }

    [Theory]
    [InlineData(Import, "SuppressMessage")]
    [InlineData(Import, "SuppressMessageAttribute")]
    [InlineData(Import, "UnconditionalSuppressMessage")]
    [InlineData("", "global::System.Diagnostics.CodeAnalysis.SuppressMessage")]
    [InlineData("using Hush = System.Diagnostics.CodeAnalysis.SuppressMessageAttribute;", "Hush")]
    [InlineData("global using HushAttribute = System.Diagnostics.CodeAnalysis.SuppressMessageAttribute;", "Hush")]
    [InlineData(
        "using Hush = System.Diagnostics.CodeAnalysis.SuppressMessageAttribute; namespace N; using Shh = Hush;",
        "Shh"
    )]
    public async Task A_diagnostic_under_a_possible_suppression_is_held_back_until_resolve_ends(
        string usings,
        string attribute
    )
    {
        var events = await EventsAsync(
            Pipeline.FileScoped,
            $"{usings} class C {{ [{attribute}{Arguments}] int A() => held; int B() => streamed; }}"
        );
        Assert.Equal(["streamed", Resolved, "held"], events.Take(3));
    }

    [Theory]
    [InlineData("[@] class D { class E { int A() => held; } }")]
    [InlineData("int P { [@] get => held; }")]
    [InlineData("void A() { [@] int Local() => held; Local(); }")]
    [InlineData("[@] public int F = held;")]
    public async Task Any_enclosing_declaration_holds_back(string member)
    {
        var source =
            $"{Import} class C {{ {member.Replace("@", "SuppressMessage" + Arguments, StringComparison.Ordinal)} int "
            + $"B() => streamed; }}";
        Assert.Equal(["streamed", Resolved, "held"], (await EventsAsync(Pipeline.FileScoped, source)).Take(3));
    }

    [Fact]
    public async Task Another_attribute_holds_nothing_back()
    {
        var events = await EventsAsync(Pipeline.FileScoped, "class C { [System.Obsolete] int A() => streamed; }");
        Assert.Equal(["streamed", Resolved], events.Take(2));
    }

    [Theory]
    [InlineData("assembly")]
    [InlineData("module")]
    public async Task A_suppression_on_the_whole_file_switches_streaming_off(string target)
    {
        var events = await EventsAsync(
            Pipeline.FileScoped,
            $"{Import} [{target}: SuppressMessage{Arguments}] class C {{ int A() => first; int B() => second; }}"
        );
        Assert.Equal([Resolved, "first", "second"], events.Take(3));
    }

    [Theory]
    [InlineData("Scope = \"type\", Target = \"~T:Other\"", "first second")]
    [InlineData("Scope = \"namespace\", Target = \"~N:N.M\"", "first second")]
    [InlineData("Scope = \"member\", Target = \"~M:N.M.C`1.A(System.String)~System.Int32\"", "second")]
    [InlineData("Scope = \"member\", Target = \"N.M.C`1.#get_B()\"", "first")]
    [InlineData("Scope = \"type\", Target = \"~T:N.M.C`1\"", "")]
    [InlineData("Scope = \"namespaceanddescendants\", Target = \"~N:N\"", "")]
    [InlineData("Target = nameof(N)", "")]
    public async Task A_global_suppression_with_a_target_holds_back_only_that(string target, string streamed)
    {
        var events = await EventsAsync(
            Pipeline.FileScoped,
            $"{Import} [assembly: SuppressMessage(\"a\", \"b\", {target})] "
                + "namespace N.M; class C<T> { int A(string s) => first; int B => second; }"
        );

        Assert.Equal(streamed, string.Join(' ', events.TakeWhile(name => name != Resolved)));
    }

    [Theory]
    [InlineData(
        "[assembly: @] class C { int A() => x; }",
        "streaming was off: the whole file is under the [SuppressMessage] at Lone.cs:2",
        null
    )]
    [InlineData(
        "class C { [@]\nint A() => x; }",
        "the error was held back: it is under the [SuppressMessage] at Lone.cs:2",
        2
    )]
    public async Task What_delays_an_error_is_named_with_its_file_and_line(string source, string note, int? line)
    {
        var editor = await Editor.StartAsync(Pipeline.FileScoped);

        await editor.OpenAsync(
            $"{Import}\n{source.Replace("@", "SuppressMessage" + Arguments, StringComparison.Ordinal)}"
        );

        Assert.Equal([new PassNote(note, line)], editor.Trace.Notes);
    }

    [Theory]
    [InlineData("", "atCaret below above", 0)]
    [InlineData("const string Name = \"a constant is bound only once, however long it is\";", "atCaret below above", 0)]
    [InlineData("int one = 1;", "atCaret above below", 0)]
    [InlineData("int[] Many { get; } = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];", "above atCaret below", 1)]
    public async Task The_more_initializers_a_types_other_part_has_the_fewer_steps_are_taken(
        string otherPart,
        string order,
        int notes
    )
    {
        var none = CancellationToken.None;
        var text = SourceText.From("partial class C { int A() => above; int B() => atCaret; int D() => below; }");
        var workspace = await EditorWorkspace.LoadAsync(projectPath: null, analyzerPaths: [], none);
        var lone = workspace.Accept(Editor.LoneFile, text, none).Document;
        var document = lone
            .Project.AddDocument("Other.cs", $"partial class C {{ {otherPart} }}", filePath: "Other.cs")
            .Project.GetDocument(lone.Id);
        var model = await document.GetSemanticModelAsync();
        var caret = text.ToString().IndexOf("atCaret", StringComparison.Ordinal);
        var file = new HighlightedFile(document, text, model.SyntaxTree.GetCompilationUnitRoot(), model, caret);
        var trace = new PassTrace();
        List<string> found = [];

        new FrontEnd(file, new AnalyzerSet([]), trace, none).Resolve(one =>
            found.Add(text.ToString(one.Location.SourceSpan))
        );

        Assert.Equal(order, string.Join(' ', found));
        Assert.Equal(notes, trace.Notes.Count(note => note.Text.EndsWith("Other.cs:1", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Left_overs_come_after_resolve()
    {
        var events = await EventsAsync(Pipeline.FileScoped, "class C { private int spare; int A() => streamed; }");
        Assert.Equal(["streamed", Resolved, "spare"], events.Take(3));
    }

    [Theory]
    [MemberData(nameof(Editor.Pipelines), MemberType = typeof(Editor))]
    public async Task What_is_on_screen_comes_first(string pipeline)
    {
        var gap = new string('\n', 100);
        var source = $"class C {{ int A() => above;{gap}int B() => onScreen;{gap}int D() => below; }}";
        var events = await EventsAsync(pipeline, source, source.IndexOf("onScreen", StringComparison.Ordinal));
        Assert.Equal("onScreen", events.First(name => name != Resolved));
    }

    [Theory]
    [InlineData(Pipeline.FileScoped, false)]
    [InlineData(Pipeline.PerElement, true)]
    public async Task Only_file_scoped_shows_its_first_diagnostic_before_the_last_body_is_bound(
        string pipeline,
        bool expected
    )
    {
        // Until the last body is bound, the compiler takes the field for unused.
        var source =
            $"class C {{ int count; "
            + $"int A() => first;{new string('\n', 100)}void Between() {{ }}\n\n int B() => count++; }}";
        bool? lastBodyWasBound = null;
        await VisitAsync(pipeline, source, caret: 0, [], (file, _) =>
            lastBodyWasBound ??= RoslynInternals
                .UnusedFields((CSharpCompilation)file.Model.Compilation, CancellationToken.None)
                .IsEmpty
        );
        Assert.Equal(expected, lastBodyWasBound);
    }

    [Fact]
    public async Task Per_element_climbs_from_every_element_and_file_scoped_from_none()
    {
        const string source = "class C { int A() => 1 + missing; }";
        var elements = SyntaxFactory.ParseCompilationUnit(source).DescendantNodesAndTokensAndSelf().ToList();
        var hops = elements.Sum(element => element.Parent?.AncestorsAndSelf().Count() ?? 0);

        var perElement = await Editor.StartAsync(Pipeline.PerElement);
        await perElement.OpenAsync(source);
        Assert.Equal(
            (elements.Count, hops, elements.Count),
            (perElement.Trace.Climbs, perElement.Trace.ParentHops, perElement.Trace.CacheLookups)
        );

        var fileScoped = await Editor.StartAsync(Pipeline.FileScoped);
        await fileScoped.OpenAsync(source);
        Assert.Equal(
            (0, 0, TimeSpan.Zero),
            (fileScoped.Trace.Climbs, fileScoped.Trace.CacheLookups, fileScoped.Trace[Phase.Walk])
        );
    }

    /// <summary>
    /// Each diagnostic by the text that it underlines, its fixes when they are first seen, and the end of resolve.
    /// </summary>
    private static async Task<List<string>> EventsAsync(string pipeline, string source, int caret = 0)
    {
        List<string> events = [];
        List<HighlightInfo> waitingForFixes = [];
        var endOfResolve = new EndOfResolve(() => Log(Resolved));
        await VisitAsync(pipeline, source, caret, [endOfResolve], (_, highlight) =>
        {
            Log(source[highlight.Span.Start..highlight.Span.End]);
            waitingForFixes.Add(highlight);
            Log(null);
        });
        Log(null);
        return events;

        void Log(string happened)
        {
            events.AddRange(
                waitingForFixes
                    .Where(each => each.Fixes is { Count: > 0 })
                    .Select(each => $"{source[each.Span.Start..each.Span.End]} has fixes")
            );
            waitingForFixes.RemoveAll(each => each.Fixes is not null);
            events.AddRange(happened is null ? [] : [happened]);
        }
    }

    private static async Task VisitAsync(
        string pipeline,
        string source,
        int caret,
        ImmutableArray<DiagnosticAnalyzer> analyzers,
        Action<HighlightedFile, HighlightInfo> show
    )
    {
        var none = CancellationToken.None;
        var workspace = await EditorWorkspace.LoadAsync(projectPath: null, analyzerPaths: [], none);
        var file = await workspace.ParseAsync(Editor.LoneFile, SourceText.From(source), caret, none);
        var trace = new PassTrace();
        var visitor = Pipeline.Find(pipeline)(
            new FrontEnd(file, new AnalyzerSet(analyzers), trace, none),
            new QuickFixes(file, trace, none),
            new PassHistory(),
            trace,
            none
        );
        await CompilerThread.RunAsync(() =>
            visitor.Visit(file, new HighlightInfoHolder(file, new Sink(highlight => show(file, highlight)), trace))
        );
    }

    private sealed class Sink(Action<HighlightInfo> show) : IHighlightSink
    {
        public void Show(HighlightInfo highlight, bool isVisible) => show(highlight);

        public void Flush() { }
    }

    /// <summary>Analyzers are the last step of resolve, so one of them can tell when it ends.</summary>
#pragma warning disable RS1001, RS2008 // It is handed to the driver directly, and reports nothing.
    private sealed class EndOfResolve(Action tell) : DiagnosticAnalyzer
    {
        public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        [new("END", "End", "End", "Test", DiagnosticSeverity.Warning, true)];

        public override void Initialize(AnalysisContext context)
        {
            context.EnableConcurrentExecution();
            context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
            context.RegisterSemanticModelAction(_ => tell());
        }
    }
#pragma warning restore RS1001, RS2008
}
