using FlyDiag.Counting.Launching;
using FlyDiag.Counting.Native;
using FlyDiag.Measuring.Code;
using FlyDiag.Results.Model;

namespace FlyDiag.Counting.Tests;

[Trait("Category", "Slow")]
public sealed class CallgrindCounterTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("main")]
    [InlineData("thread")]
    [InlineData("child")]
    public async Task Two_percent_are_found_with_their_function(string place)
    {
        var text = await CompileAsync("-g");
        using var program = await StartAsync("sh", "-c", "./lines; true");
        await program.AskAsync($"{place} 0");

        var usual = await program.CountAsync($"{place} 0");
        var more = await program.CountAsync($"{place} 2");
        var again = await program.CountAsync($"{place} 0");

        Assert.InRange((double)more.Work / usual.Work, 1.0195, 1.0205);
        Assert.InRange((double)again.Work / usual.Work, 0.9995, 1.0005);
        Assert.Equal(
            new CountedFunction("planted", _folder.PathOf("lines.c"), CountedProgram.LineOf("void planted", text)),
            CountedProgram.GrewMost(usual, more)
        );
    }

    [SkippableFact]
    public async Task Work_in_the_C_library_is_charged_to_its_caller()
    {
        var text = await CompileAsync("-g");
        using var program = await StartAsync("./lines");
        await program.AskAsync("library 1");

        var (usual, more) = (await CountAsync("library 10"), await CountAsync("library 30"));

        var cause = more.CauseSince(usual);
        Assert.Equal(
            ("formats", "lines.c", CountedProgram.LineOf("void formats", text), "snprintf"),
            (cause.Function, cause.File, cause.Line, cause.Through)
        );

        async Task<CountedCase> CountAsync(string line)
        {
            var before = new LaunchTotals(await program.ReadAsync(), [], default);
            await program.AskAsync(line);
            var pass = new CountedPass(
                before,
                new(await program.ReadAsync(), [], default),
                new Dictionary<int, string>()
            );
            var work = new CountedFunctions([pass], new OwnCode(CountedProgram.SubjectOf(_folder, "./lines")));
            return new CountedCase(line, [pass.Sample], work.Functions) { Stacks = work.Stacks() };
        }
    }

    [SkippableFact]
    public async Task A_program_without_symbols_counts_as_one_function()
    {
        await CompileAsync("-s");
        using var program = await StartAsync("./lines");
        await program.AskAsync("main 0");

        var grew = CountedProgram.GrewMost(await program.CountAsync("main 0"), await program.CountAsync("main 2"));

        Assert.Equal(new CountedFunction("lines (no symbols)"), grew);
    }

    [SkippableFact]
    public async Task A_Go_program_is_counted()
    {
        RequireValgrindAnd("go");
        CountedProgram.Copy("lines.go", _folder);
        Assert.Equal("", (await _folder.RunAsync("go", "build", "-o", "lines", "lines.go")).StandardError);
        using var program = await StartAsync("./lines");
        await program.AskAsync("0");

        var usual = await program.CountAsync("0");
        var more = await program.CountAsync("10");

        Assert.InRange((double)more.Work / usual.Work, 1.09, 1.11);
        Assert.Equal("main.planted", CountedProgram.GrewMost(usual, more).Name);
    }

    [SkippableFact]
    public async Task It_does_not_fit_an_interpreter()
    {
        await CompileAsync("-g");
        _folder.Write("server", "#!/usr/bin/env perl\n");

        Assert.Null(await new CallgrindCounter().NameForAsync(CountedProgram.SubjectOf(_folder, "./server"), default));
    }

    private void RequireValgrindAnd(string compiler)
    {
        var subject = CountedProgram.SubjectOf(_folder, compiler);
        Skip.If(
            Environment.GetEnvironmentVariable("CI") != "true"
                && (SubjectProgram.Find("valgrind", subject) is null || SubjectProgram.PathOf(subject) is null),
            $"needs valgrind and {compiler}"
        );
    }

    private async Task<string> CompileAsync(string symbols)
    {
        RequireValgrindAnd("cc");
        var text = CountedProgram.Copy("lines.c", _folder);
        Assert.Equal("", (await _folder.RunAsync("cc", symbols, "-pthread", "-o", "lines", "lines.c")).StandardError);
        return text;
    }

    private Task<CountedProgram> StartAsync(params string[] command) =>
        CountedProgram.StartAsync(new CallgrindCounter(), CountedProgram.SubjectOf(_folder, command), _folder);
}
