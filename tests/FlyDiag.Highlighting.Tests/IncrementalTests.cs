using System.Text.Json;
using FlyDiag.Corpus;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Tests;

/// <summary>Whichever way <c>incremental</c> takes, it ends as a pass that remembers nothing does.</summary>
public sealed class IncrementalTests
{
    /// <summary>A longer search: set FLYDIAG_EDIT_STEPS.</summary>
    internal static readonly int Steps = int.TryParse(
        Environment.GetEnvironmentVariable("FLYDIAG_EDIT_STEPS"),
        out var steps
    )
        ? steps
        : 40;

    [Theory]
    [MemberData(nameof(ParityTests.Shapes), MemberType = typeof(ParityTests))]
    public async Task Seeded_edits_of_a_corpus_shape_end_as_a_fresh_pass_does(string shape) =>
        await FollowAsync(
            null,
            Editor.LoneFile,
            CorpusLanguages.Find("csharp").Generate(shape, 100).Text,
            Steps,
            (ulong)shape.Sum(letter => letter)
        );

    /// <summary>After each edit, or burst of cancelled passes, both pipelines must show the same.</summary>
    internal static async Task FollowAsync(string project, string path, string text, int steps, ulong seed)
    {
        var (incremental, fresh) = (
            await Editor.StartAsync(Pipeline.Incremental, project),
            await Editor.StartAsync(Pipeline.PerElement, project)
        );
        var edits = new EditSequence(SourceText.From(text), seed);
        List<bool?> ways = [];
        var log = "open";
        for (var step = 0; step <= steps; step++)
        {
            AssertSame(
                await fresh.HighlightAsync(edits.Text, edits.Caret, path),
                await incremental.HighlightAsync(edits.Text, edits.Caret, path),
                $"step {step}: {log}\n{edits.Text}"
            );
            ways.Add(incremental.Trace.WasOneMember);
            log = edits.Next();
            for (var key = 0; step % 7 == 3 && key < 2; key++)
            {
                // Both parse every version, since Roslyn places a missing token's error by the tree before.
                await incremental.InterruptAsync(edits.Text, edits.Caret, path);
                await fresh.InterruptAsync(edits.Text, edits.Caret, path);
                log += $", {edits.Next()}";
            }
        }

        Assert.Contains(true, ways);
        Assert.Contains(false, ways.Skip(1));
    }

    /// <summary>In each source, «old|new» is the edit.</summary>
    [Theory]
    [InlineData(true, "class C { int A() { «|int spare;» return 1; } int B() => missing; }")]
    [InlineData(true, "class C { int A() { «return 1;|» } private int f; }")]
    [InlineData(true, "class C { int P => «1|missing»; int Q { get { return other; } } }")]
    [InlineData(true, "class C { int f = 1; int A() => f + «1|f»; int B( => 1; }")]
    [InlineData(true, "#nullable enable\npublic class C { public string S; C() { S = «\"\"|null»; } }")]
    [InlineData(false, "class C { int f = 1; int A() => «f|2»; }")]
    [InlineData(false, "class C { int f; void A() { «f = f + 1;|» } }")]
    [InlineData(false, "class C { int f = 1; int A() { «|var f = 2;» return f; } }")]
    [InlineData(false, "class C { int f; int A() { «|f = 1;» return f; } }")]
    [InlineData(false, "struct S { internal int f; } class C { object A(S s) { «|s.f = 1;» return s; } }")]
    [InlineData(false, "class C { event System.Action E; void A() { «E();|» } }")]
    [InlineData(false, "using System.Linq; class C { int A(int[] a) => a.«Count()|Length»; }")]
    [InlineData(false, "using System.Text; class C { object A() => «1|new StringBuilder()»; }")]
    [InlineData(false, "class C(int p) { object A() => «p|nameof(p)»; }")]
    [InlineData(false, "#nullable enable\nclass C { string P { get => field «?? \"\"|»; } }")]
    [InlineData(false, "class C { int A(ref int p) { «|yield return 1;» } }")]
    [InlineData(false, "class C { void A() { «|\n#pragma warning disable\n» } void B() { int spare; } }")]
    [InlineData(false, "class C { void A() { «|} void D() {» } void B() => D(); }")]
    [InlineData(false, "class C { void A() { «|{» } void B() => missing(); }")]
    [InlineData(false, "class C { «int|string» A() => default; int B() => A(); }")]
    public async Task One_member_is_bound_only_where_nothing_else_can_change(bool isOneMember, string source)
    {
        var parts = source.Split('«', '|', '»');
        var before = SourceText.From(parts[0] + parts[1] + parts[3]);
        var after = before.WithChanges(new TextChange(new TextSpan(parts[0].Length, parts[1].Length), parts[2]));
        var (incremental, fresh) = (
            await Editor.StartAsync(Pipeline.Incremental),
            await Editor.StartAsync(Pipeline.PerElement)
        );

        // There and back: the second edit is held against what the first one left.
        foreach (var (index, text) in new[] { before, after, before }.Index())
        {
            AssertSame(
                await fresh.HighlightAsync(text, parts[0].Length),
                await incremental.HighlightAsync(text, parts[0].Length),
                $"{text}"
            );
            Assert.Equal(index > 0 && isOneMember, incremental.Trace.WasOneMember);
        }
    }

    [Fact]
    public async Task A_moved_fix_edits_the_new_text()
    {
        var editor = await Editor.StartAsync(Pipeline.Incremental);
        var text = SourceText.From("class C { void A() { } void B() { int spare; } }");
        await editor.HighlightAsync(text, 0);
        text = text.WithChanges(new TextChange(new TextSpan(20, 0), " A(); A();"));

        var fix = Assert
            .Single(await editor.HighlightAsync(text, 21))
            .Fixes.First(one => one.Title == "Remove unused variable");
        var edit = Assert.Single(await fix.EditsAsync(CancellationToken.None));

        Assert.True(editor.Trace.WasOneMember);
        Assert.Equal(
            "classC{voidA(){A();A();}voidB(){}}",
            edit.Text.WithChanges(edit.Changes).ToString().Replace(" ", "", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(Pipeline.Incremental, "typed();", true)]
    [InlineData(Pipeline.Incremental, "} void D() { typed();", true)]
    [InlineData(Pipeline.FileScoped, "typed();", false)]
    public async Task Other_underlines_never_leave_the_screen(string pipeline, string typed, bool stay)
    {
        using var session = await ServerSession.StartAsync(pipeline);
        await session.OpenAsync($"class C {{ void A() {{\n}}{new string('\n', 100)}int B() => far; }}");
        await session.PassAsync();

        await session.ChangeAsync(2, new { range = ServerSession.Range(1, 0, 1, 0), text = $"{typed}\n" });
        var lists = (await session.PassAsync()).Publications.ConvertAll(Lines);

        Assert.Equal([1, 102], lists[^1]);
        Assert.Equal(stay, lists.All(lines => lines.Contains(102)));

        static List<int> Lines(JsonElement list) =>
            [
                .. list.GetProperty("diagnostics")
                    .EnumerateArray()
                    .Select(found => found.GetProperty("range").GetProperty("start").GetProperty("line").GetInt32())
                    .Order(),
            ];
    }

    [Fact]
    public async Task An_earlier_versions_compilation_is_not_kept()
    {
        var editor = await Editor.StartAsync(Pipeline.Incremental);
        var text = SourceText.From("class C { void A() { } string B() => new object(); }");
        var first = await TreeOfAsync();
        for (var edit = 0; edit < 8; edit++)
        {
            text = text.WithChanges(new TextChange(new TextSpan(20, 0), " A();"));
            await TreeOfAsync();
        }

        // On a busy machine a pool thread may not have returned from its part of the first pass yet. A leak never ends.
        for (var look = 0; first.IsAlive && look < 100; look++)
        {
            await Task.Delay(look * 10);
            GC.Collect();
        }

        Assert.False(first.IsAlive);
        Assert.True(editor.Trace.WasOneMember);
        GC.KeepAlive(editor);

        async Task<WeakReference> TreeOfAsync() =>
            new((await editor.HighlightAsync(text, 21))[0].Diagnostic.Location.SourceTree);
    }

    private static void AssertSame(List<HighlightInfo> expected, List<HighlightInfo> actual, string context)
    {
        var (wanted, found) = (Describe(expected), Describe(actual));
        Assert.True(
            wanted.SequenceEqual(found),
            $"missing: {string.Join('\n', wanted.Except(found))}\nextra: "
                + $"{string.Join('\n', found.Except(wanted))}\n{context}"
        );

        static List<string> Describe(List<HighlightInfo> shown) =>
            [.. Editor.Describe(shown.Select(one => one.Diagnostic)), .. Editor.FixesOf(shown)];
    }
}
