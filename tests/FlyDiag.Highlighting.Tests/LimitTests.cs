using FlyDiag.Highlighting.Compiler;
using FlyDiag.Input;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Tests;

public sealed class LimitTests
{
    /// <summary>What goes before, opens a level, stands in the middle, closes a level and goes after.</summary>
    public static TheoryData<string> Nestings =>
        [
            "class C { int F() => |(|missing|)|; }",
            "class C { void F() |{|missing();|}| }",
            "class C { int F() => |1 + |missing||; }",
            "class C { bool F() => |!|missing||; }",
            "class C { int F(int a) => |F(|missing|)|; }",
            "class C { object F() => ||missing|.A()|; }",
            "class C { void F(bool b) { |if (b) { } else |missing();|| } }",
            "|namespace N { |class C { int F() => missing; }| }|",
            "class C { int[] F() => |[|missing|]|; }",
            "class C { |System.Func<|int|>| F() => missing; }",
            "class C { string F() => |$\"{|missing|}\"|; }",
            "class C { bool F(int a) => a is |not |missing||; }",
        ];

    [Theory]
    [MemberData(nameof(Nestings))]
    public async Task Nesting_past_the_limit_is_refused_and_the_next_text_is_highlighted(string pattern)
    {
        var editor = await Editor.StartAsync(Pipeline.FileScoped);
        foreach (var levels in new[] { SourceLimits.MaxDepth + 1, 50_000 })
        {
            var refusal = await Assert.ThrowsAsync<InputException>(() => editor.OpenAsync(Nest(pattern, levels)));
            Assert.Matches(
                "^Lone.cs:1: nested deeper than the limit of (2000 syntax levels|1000 open brackets)$",
                refusal.Message
            );
        }

        Assert.Contains(await editor.OpenAsync(Nest(pattern, 8)), highlight => highlight.Diagnostic.Id == "CS0103");
    }

    [Fact]
    public async Task An_edit_that_nests_too_deep_is_refused_and_its_undo_is_highlighted()
    {
        var editor = await Editor.StartAsync(Pipeline.FileScoped);
        var text = SourceText.From(
            $"class C {{ int F() => {string.Concat(Enumerable.Repeat("1 + ", SourceLimits.MaxDepth - 50))}missing; }}"
        );
        Assert.Single(await editor.HighlightAsync(text, caret: 0));

        var end = text.Length - "; }".Length;
        var tail = string.Concat(Enumerable.Repeat(" + 1", 100));
        var deeper = text.WithChanges(new TextChange(new TextSpan(end, 0), tail));
        await Assert.ThrowsAsync<InputException>(() => editor.HighlightAsync(deeper, end));
        Assert.Single(
            await editor.HighlightAsync(deeper.WithChanges(new TextChange(new TextSpan(end, tail.Length), "")), end)
        );
    }

    [Fact]
    public async Task Comparisons_and_stray_brackets_in_strings_do_not_add_up_over_a_file()
    {
        var editor = await Editor.StartAsync(Pipeline.FileScoped);
        Assert.Empty(
            await editor.OpenAsync(
                Nest(
                    "class C { void F(string text) { |_ = text.IndexOf(\"([\") < 0;| } }",
                    2 * SourceLimits.MaxOpenBrackets
                )
            )
        );
    }

    [Theory]
    [InlineData("class C { int F() => |(|missing|)|; }", SourceLimits.MaxOpenBrackets - 10)]
    [InlineData("class C { void F() |{|missing();|}| }", SourceLimits.MaxOpenBrackets - 10)]
    [InlineData("class C { bool F() => |!|missing||; }", SourceLimits.MaxDepth - 10)]
    [InlineData("class C { void F(bool b) { |if (b) { } else |missing();|| } }", (SourceLimits.MaxDepth / 2) - 10)]
    public async Task Nesting_just_within_the_limits_is_highlighted(string pattern, int levels)
    {
        foreach (var pipeline in new[] { Pipeline.PerElement, Pipeline.FileScoped })
        {
            var editor = await Editor.StartAsync(pipeline);
            Assert.Equal(["1 CS0103"], Editor.LinesAndIds(await editor.OpenAsync(Nest(pattern, levels))));
        }
    }

    [Fact]
    public async Task A_text_past_the_size_limit_is_refused()
    {
        var editor = await Editor.StartAsync(Pipeline.FileScoped);
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            editor.OpenAsync(new string(' ', Limits.SourceFileBytes + 1))
        );
        Assert.Equal("Lone.cs: larger than the limit of 16 MB", refusal.Message);
    }

    private static string Nest(string pattern, int levels) =>
        string.Concat(
            pattern
                .Split('|')
                .Select((part, index) => index % 2 == 0 ? part : string.Concat(Enumerable.Repeat(part, levels)))
        );
}
