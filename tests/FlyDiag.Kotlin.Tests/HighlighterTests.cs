using System.Text;
using FlyDiag.Input;

namespace FlyDiag.Kotlin.Tests;

[Trait("Category", "Slow")]
public sealed class HighlighterTests
{
    [SkippableFact]
    public async Task A_file_as_Windows_saves_it_is_highlighted_with_columns_in_UTF16_units()
    {
        await KotlinTools.RequireAsync();
        using var folder = new ScratchFolder();
        await File.WriteAllTextAsync(
            folder.PathOf("Größe.kt"),
            "fun f() {\r\n    println(\"😀\" + größe)\r\n}\r\n",
            Encoding.Unicode
        );
        List<KotlinDiagnostic> shown = [];

        await KotlinHighlighter.HighlightAsync(folder.PathOf("Größe.kt"), "file-scoped", shown.Add, _ => { }, default);

        var line = Assert.Single(shown);
        Assert.Equal(
            ("UNRESOLVED_REFERENCE", "error", 2, 20, "Unresolved reference: größe"),
            (line.Id, line.Severity, line.Line, line.Column, line.Message)
        );
        Assert.Empty(line.Fixes);
        Assert.True(line.Ms > 0);
    }

    [SkippableTheory]
    [InlineData("fun f() ", "{ if (true) ", "}", 100_000)]
    [InlineData("val v = 1", " +\n f(1, 2)", "", 100_000)]
    [InlineData("val v = 1", " + 1", "", 1_100)]
    [InlineData("val v = ", "-!", "", 1_000_000)]
    public async Task Nesting_past_the_limit_is_refused(string start, string open, string close, int times)
    {
        await KotlinTools.RequireAsync();
        using var folder = new ScratchFolder();
        var path = folder.Write(
            "Deep.kt",
            start + string.Concat(Enumerable.Repeat(open, times).Concat(Enumerable.Repeat(close, times)))
        );

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            KotlinHighlighter.HighlightAsync(path, "per-element", _ => { }, _ => { }, default)
        );

        Assert.StartsWith($"{path}: nested more deeply than the limit", refusal.Message, StringComparison.Ordinal);
    }
}
