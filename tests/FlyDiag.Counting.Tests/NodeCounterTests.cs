using System.Runtime.Versioning;
using FlyDiag.Counting.Node;
using FlyDiag.Measuring;

namespace FlyDiag.Counting.Tests;

[UnsupportedOSPlatform("windows")]
public sealed class NodeCounterTests : IDisposable
{
    private const string Lines = "lines.cjs";
    private const string Serve =
        """require("readline").createInterface({ input: process.stdin }).on("line", (n) => console.log("done", pass(+n)));""";

    private readonly ScratchFolder _folder = new();
    private readonly string _text;

    public NodeCounterTests() => _text = CountedProgram.Copy(Lines, _folder);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("main")]
    [InlineData("child")]
    [InlineData("worker")]
    [InlineData("blocked-worker")]
    [InlineData("brief-child")]
    [InlineData("bare-worker")]
    [InlineData("bare-child")]
    [InlineData("bare-brief-child")]
    [InlineData("killed-child")]
    [InlineData("killed-worker")]
    public async Task Two_percent_are_found_with_their_function(string place)
    {
        using var program = await StartAsync("node", Lines);
        await program.AskAsync($"{place} 0");

        var usual = await program.CountAsync($"{place} 0");
        var more = await program.CountAsync($"{place} 2");
        var again = await program.CountAsync($"{place} 0");

        Assert.InRange((double)more.Work / usual.Work, 1.0199, 1.0201);
        Assert.InRange((double)again.Work / usual.Work, 0.9999, 1.0001);
        Assert.Equal(
            new CountedFunction(
                "lines.planted",
                _folder.PathOf(Lines),
                CountedProgram.LineOf("function planted", _text)
            ),
            CountedProgram.GrewMost(usual, more)
        );
    }

    [Fact]
    public async Task Readings_and_rest_are_no_work()
    {
        using var program = await StartAsync("node", Lines);
        await program.AskAsync("worker 0");

        Assert.Equal((await program.ReadAsync()).Work, (await program.ReadAsync()).Work);
    }

    [Theory]
    [InlineData("n++;", 2)]
    [InlineData("/* } ` ' */ n++ /* a long comment */   ; // and 'another\n", 2)]
    [InlineData("aNameOfManyLetters++;", 2)]
    [InlineData("{ { ((n))++ } };;", 2)]
    [InlineData("""n = "// no comment, and \" no end";""", 3)]
    [InlineData("n = /[/']\\/* x/g;", 3)]
    [InlineData("n = n / 2 / 3;", 7)]
    [InlineData("n=-1.5e-3;", 4)]
    [InlineData("n = `a ' ${ { n }.n } // b`;", 6)]
    [InlineData("n = () => { never(1, 2, 3); };", 3)]
    [InlineData("n = Symbol.for('a');", 5)]
    // These loops have 5 rounds. A test of 3 tokens runs 6 times before a body, and 5 times after one.
    [InlineData("for (let i = 0; i < 5; i++) n++;", 5 + (6 * 3) + (5 * 4))]
    [InlineData("for (let i = 0; i < 5; i++) { n++ }", 5 + (6 * 3) + (5 * 4))]
    [InlineData("let i = 0; while (i < 5) { n++; i++; }", 5 + (6 * 3) + (5 * 4))]
    [InlineData("let i = 0; do { n++; i++; } while (i < 5)", 6 + (5 * 3) + (5 * 4))]
    [InlineData("let i = 0; while (i < 5 && n) i++;", 5 + (6 * 3) + (5 * 4))]
    [InlineData("for (const i of 'abcde') n++;", 2 + (5 * 5))]
    public async Task A_statement_weighs_as_many_as_its_tokens(string statement, int tokens)
    {
        _folder.Write(
            "one.cjs",
            $$"""
            function pass(wanted) {
              let n = 1, aNameOfManyLetters = 1;
              for (let round = 0; round < 1000; round++) { if (wanted) { {{statement}} } }
            }
            {{Serve}}
            """
        );
        using var program = await StartAsync("node", "one.cjs");
        await program.AskAsync("0");

        var extra = (await program.CountAsync("1")).Work - (await program.CountAsync("0")).Work;

        Assert.Equal(1000 * tokens, extra);
    }

    [Fact]
    public async Task A_source_map_gives_the_name_the_file_and_the_line()
    {
        _folder.Write("out/a.js", $"function z(){{}}const pass=z;\n{Serve}\n//# sourceMappingURL=a.js.map");

        // One segment: column 9 is the first name, at the start of line 8 of the first source.
        _folder.Write(
            "out/a.js.map",
            """{"version":3,"sources":["../src/rules.ts"],"names":["checkRules"],"mappings":"SAOAA"}"""
        );
        using var program = await StartAsync("node", "out/a.js");
        await program.AskAsync("0");

        Assert.Contains(
            new("rules.checkRules", _folder.PathOf("src/rules.ts"), 8) { Module = _folder.PathOf("out/a.js") },
            (await program.CountAsync("0")).ByFunction.Keys
        );
    }

    [Theory]
    [InlineData("./lines.cjs")]
    [InlineData("./start")]
    [InlineData("sh", "-c", "cd . && node lines.cjs")]
    [InlineData("env", "A=b", "./start")]
    [InlineData("node", "waits.mjs")]
    public async Task A_server_is_counted_behind_a_wrapper(params string[] command)
    {
        _folder.Write("start", "#!/bin/sh\n\"$(command -v node)\" lines.cjs\n");
        _folder.Write(
            "waits.mjs",
            """import { spawnSync } from "child_process"; spawnSync("node", ["lines.cjs"], { stdio: "inherit" });"""
        );
        await _folder.RunAsync("chmod", "+x", "start", Lines);
        using var program = await StartAsync(command);
        await program.AskAsync("main 0");

        Assert.Equal("lines.usual", (await program.CountAsync("main 0")).ByFunction.MaxBy(row => row.Value).Key.Name);
    }

    [Theory]
    [InlineData("node", "node_modules/lint/bin.js")]
    [InlineData("node_modules/lint/bin.js")]
    [InlineData("cat", Lines)]
    [InlineData("./other")]
    [InlineData("no-such-program")]
    public async Task It_does_not_fit_other_programs(params string[] command)
    {
        _folder.Write("other", "#!/bin/sh\n# No node here.\nexec cat /dev/stdin\n");
        _folder.Write("node_modules/lint/bin.js", "#!/usr/bin/env node\n");
        _folder.Write(
            "node_modules/lint/package.json",
            """{"name": "lint", "optionalDependencies": {"@lint/linux-x64": "1.0.0"}}"""
        );

        Assert.Null(await new NodeCounter().NameForAsync(CountedProgram.SubjectOf(_folder, command), default));
    }

    [Fact]
    public async Task Counts_that_are_lost_are_a_reason()
    {
        using var program = await StartAsync("node", Lines);
        await program.AskAsync("child 0");

        var failure = await Assert.ThrowsAsync<CountingException>(() => program.CountAsync("kill-from-outside"));

        Assert.Contains("was killed", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_blocked_process_is_a_reason()
    {
        var subject = CountedProgram.SubjectOf(_folder, "node", Lines) with
        {
            Times = new SubjectTimes { Timeout = TimeSpan.FromSeconds(1) },
        };
        using var program = await CountedProgram.StartAsync(new NodeCounter(), subject, _folder);
        await program.AskAsync("block");

        var failure = await Assert.ThrowsAsync<CountingException>(program.ReadAsync);

        Assert.Contains("gave no counts in 1 s", failure.Message, StringComparison.Ordinal);
    }

    private Task<CountedProgram> StartAsync(params string[] command) =>
        CountedProgram.StartAsync(new NodeCounter(), CountedProgram.SubjectOf(_folder, command), _folder);
}
