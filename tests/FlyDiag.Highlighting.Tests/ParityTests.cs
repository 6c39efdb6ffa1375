using System.Text.RegularExpressions;
using CsCheck;
using FlyDiag.Corpus;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Tests;

/// <summary>Every pipeline ends with the compiler's own diagnostics, and with the same fixes.</summary>
public sealed partial class ParityTests
{
    private static readonly ICorpusLanguage CSharp = CorpusLanguages.Find("csharp");
    private static readonly string FixtureFolder = Checkout.PathOf("tests/FlyDiag.Highlighting.Tests/Fixtures");

    private static readonly string[] Typed =
    [
        "",
        "{",
        "}",
        "(",
        ")",
        ";",
        "\"",
        "/*",
        "*/",
        "//",
        "\n",
        " missing ",
        "int spare;",
        "return;",
        "static ",
        "partial ",
        "\n#if X\n",
        "using System.IO;",
        "private int field;",
        "class Inner { ",
        "[System.Diagnostics.CodeAnalysis.SuppressMessage(\"a\", \"b\")]",
        "\n#pragma warning disable\n",
        "\n#nullable enable\n",
    ];

    public static TheoryData<string> Fixtures =>
        [.. Directory.GetFiles(FixtureFolder, "*.cs").Select(Path.GetFileName)];

    public static TheoryData<string> Shapes => [.. CSharp.Shapes];

    [Theory]
    [MemberData(nameof(Fixtures))]
    public async Task A_fixture_gets_its_marked_diagnostics_wherever_the_caret_is(string name)
    {
        var text = SourceText.From(File.ReadAllText(Path.Combine(FixtureFolder, name)));
        var marked = text
            .Lines.SelectMany(line =>
                Mark().Match(line.ToString()).Groups[1].Captures.Select(id => $"{line.LineNumber + 1} {id}")
            )
            .ToList();
        Assert.NotEmpty(marked);
        Assert.Equal(marked, Editor.LinesAndIds(await AgreedAsync(await EditorsAsync(), text, caret: 0)));

        var fileScoped = await Editor.StartAsync(Pipeline.FileScoped);
        foreach (var line in text.Lines)
        {
            Assert.Equal(marked, Editor.LinesAndIds(await fileScoped.OpenAsync(text.ToString(), caret: line.Start)));
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public async Task A_corpus_shape_gets_its_planted_diagnostics_on_open_and_after_the_edit(string shape)
    {
        var file = CSharp.Generate(shape, 1000);
        var editors = await EditorsAsync();
        var text = SourceText.From(file.Text);

        var opened = await AgreedAsync(editors, text, caret: 0);
        Assert.NotEmpty(file.Planted);
        Assert.All(file.Planted, planted =>
            Assert.Contains($"{planted.Line} {planted.Code}", Editor.LinesAndIds(opened))
        );

        var edit = new TextChange(
            new TextSpan(text.Lines[file.Edit.Line - 1].Start, 0),
            file.Edit.Insert.Replace("{marker}", "justTyped", StringComparison.Ordinal) + "\n"
        );
        var edited = await AgreedAsync(editors, text.WithChanges(edit), Edits.CaretAfter(edit));
        var typed = Assert.Single(edited, highlight =>
            highlight.Message.Contains("justTyped", StringComparison.Ordinal)
        );
        Assert.Contains("Generate local 'justTyped'", typed.Fixes.Select(fix => fix.Title));
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public async Task Seeded_random_edits_keep_the_pipelines_equal(string shape)
    {
        var editors = await EditorsAsync();
        var original = SourceText.From(CSharp.Generate(shape, 100).Text);
        var random = new PCG(1, (ulong)shape.Sum(letter => letter));
        for (var round = 0; round < 2; round++)
        {
            var text = original;
            var tree = Editor.Parse(text);
            Assert.NotEmpty(await AgreedAsync(editors, text, caret: 0));
            for (var step = 0; step < 4; step++)
            {
                var line = text.Lines[(int)random.Next((uint)text.Lines.Count)];
                var start = random.Next(2) == 0 ? line.End : line.Start + (int)random.Next((uint)line.Span.Length + 1);
                var removed = random.Next(3) == 0 ? Math.Min((int)random.Next(40), text.Length - start) : 0;
                text = text.WithChanges(
                    new TextChange(new TextSpan(start, removed), Typed[random.Next((uint)Typed.Length)])
                );

                // After an incremental parse, Roslyn may put a missing token's error on the other side of a space.
                tree = tree.WithChangedText(text);
                await AgreedAsync(editors, text, start, tree);
            }
        }
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("\n\n", 0)]
    [InlineData("// only a comment", 0)]
    [InlineData("}", 1)]
    [InlineData("/* open", 1)]
    [InlineData("using System;", 1)]
    public async Task A_file_with_next_to_nothing_in_it_is_highlighted(string source, int expected)
    {
        var editors = await EditorsAsync();
        Assert.Equal(expected, (await AgreedAsync(editors, SourceText.From(source), caret: 0)).Count);
        Assert.Equal(expected, (await AgreedAsync(editors, SourceText.From(source), caret: source.Length)).Count);
    }

    [Theory]
    [MemberData(nameof(Editor.Pipelines), MemberType = typeof(Editor))]
    public async Task Every_use_of_a_missing_type_offers_the_using_directive(string pipeline)
    {
        var editor = await Editor.StartAsync(pipeline);
        var shown = await editor.OpenAsync(
            "class C { object A() => new StringBuilder(); object B() => new StringBuilder(); "
                + "object D() => new Regex(\"\"); }"
        );
        Assert.Equal(
            ["using System.Text;", "using System.Text;", "using System.Text.RegularExpressions;"],
            shown
                .OrderBy(highlight => highlight.Span.Start)
                .Select(highlight =>
                    highlight.Fixes.Single(fix => fix.Title.StartsWith("using", StringComparison.Ordinal)).Title
                )
        );
    }

    [Theory]
    [InlineData("class C { Own f; } namespace N { class Own { } }", "using N;")]
    [InlineData("class C { List<int> f; }", "using System.Collections.Generic;")]
    [InlineData("[Obsolete] class C { }", "using System;")]
    [InlineData("class C { object f = Text.Encoding.UTF8; }", "System.Text")]
    [InlineData("class C { Inner f; } class Outer { public class Inner { } }", "Outer.Inner")]
    public async Task A_missing_name_that_is_declared_somewhere_is_looked_up(string source, string title)
    {
        var shown = await (await Editor.StartAsync(Pipeline.FileScoped)).OpenAsync(source);

        Assert.Contains(title, shown.SelectMany(highlight => highlight.Fixes).Select(fix => fix.Title));
    }

    private static Task<Editor[]> EditorsAsync() =>
        Task.WhenAll(Pipeline.Names.Select(name => Editor.StartAsync(name)));

    private static async Task<List<HighlightInfo>> AgreedAsync(
        Editor[] editors,
        SourceText text,
        int caret,
        SyntaxTree reparsed = null
    )
    {
        var expected = Editor.CompilersOwn(reparsed ?? Editor.Parse(text));
        List<HighlightInfo> first = null;
        foreach (var editor in editors)
        {
            var shown = await editor.HighlightAsync(text, caret);
            first ??= shown;
            var actual = Editor.Describe(shown.Select(highlight => highlight.Diagnostic));
            Assert.True(
                expected.SequenceEqual(actual),
                $"missing: {string.Join('\n', expected.Except(actual))}\nextra: "
                    + $"{string.Join('\n', actual.Except(expected))}\n{text}"
            );
            Assert.Equal(Editor.FixesOf(first), Editor.FixesOf(shown));
        }

        return first;
    }

    [GeneratedRegex(@"//(?: (CS\d{4}))+$")]
    private static partial Regex Mark();
}
