using FlyDiag.Measuring.Processes;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Tests;

/// <summary>A crash is told by its error, and not by the last frames of its stack.</summary>
public class CrashTests : Bench
{
    private const string Deep = "const down = (n) => { if (n) down(n - 1); else { const no = {}; no.such(); } };";

    [SkippableTheory]
    [InlineData($"{Deep} down(20)", "TypeError: no.such is not a function")]
    [InlineData($"Error.stackTraceLimit = 500; {Deep} down(400)", "TypeError: no.such is not a function")]
    [InlineData("require('no-such-module')", "Error: Cannot find module 'no-such-module'")]
    public async Task The_excerpt_of_a_crash_on_Node_begins_with_the_error(string program, string error)
    {
        Skip.If(ProgramPath.Find("node", Folder.Root, null) is null, "node is not installed");

        var (result, _) = await MeasureAsync(SubjectOf() with { Command = ["node", "-e", program] });

        Assert.Equal(CaseStatus.Crashed, result.Status);
        Assert.InRange(result.StderrTail.Length, 1, 4096);
        Assert.Equal(error, ErrorLine.Excerpt(result.StderrTail, lines: 8).First());
    }

    [Theory]
    [InlineData("Error [ERR_REQUIRE_ESM]: require() of ES Module")]
    [InlineData("Refusal [Error]: no licence")]
    [InlineData("FATAL ERROR: Reached heap limit")]
    [InlineData("Unhandled exception. System.IO.IOException: full")]
    [InlineData("Exception in thread \"main\" java.lang.NullPointerException")]
    [InlineData("panic: runtime error: index out of range")]
    [InlineData("thread 'main' panicked at src/main.rs:2:5:")]
    public void The_last_error_is_the_one_that_counts(string line) =>
        Assert.Equal(
            [line, "…", "    at new Error: b"],
            ErrorLine.Excerpt($"Error: survived\r\n{line}\r\n    at a\r\n    at new Error: b", lines: 1)
        );

    [Fact]
    public void An_error_among_the_last_lines_is_not_repeated_and_keeps_its_beginning()
    {
        var excerpt = ErrorLine.Excerpt($"starting\nValueError: {new string('x', 500)}", lines: 8).ToList();

        Assert.Equal(["starting", $"ValueError: {new string('x', 188)}"], excerpt);
    }
}
