using System.CommandLine;
using System.Diagnostics;
using System.Text;
using FlyDiag.Cli.Output;
using FlyDiag.Highlighting;
using FlyDiag.Input;
using FlyDiag.Kotlin;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Cli.Commands;

/// <summary>
/// The <c>highlight</c> command, which runs one pass over a C# or Kotlin file and prints the diagnostics.
/// </summary>
internal static class HighlightCommand
{
    private static readonly Argument<string> SourceFile = new("FILE") { Description = "The source file" };

    public static Command Create()
    {
        var description = CommandLine.Describe(
            "Run one pass over one file, and print each diagnostic as it appears.",
            "highlight Orders.cs --pipeline per-element"
        );
        var command = new Command("highlight", description)
        {
            SourceFile,
            PipelineOptions.Name,
            PipelineOptions.Project,
            PipelineOptions.Analyzers,
            CommonOptions.Json,
        };
        command.SetAction(HighlightAsync);
        return command;
    }

    private static async Task<int> HighlightAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var file = parsed.GetRequiredValue(SourceFile);
        var source = TextFile.Read(file, Limits.SourceFileBytes);
        var printer = new HighlightPrinter(file, parsed.GetValue(CommonOptions.Json));
        if (file.EndsWith(".kt", StringComparison.OrdinalIgnoreCase))
        {
            await HighlightKotlinAsync(file, parsed, printer, cancellation);
            return ExitCode.Success;
        }

        if (!file.EndsWith(".cs", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"{file}: not a .cs or .kt file");
        }

        var path = Path.GetFullPath(file);
        var highlighter = await PipelineOptions.LoadAsync(parsed, cancellation);
        if (parsed.GetValue(PipelineOptions.Project) is { } project && !highlighter.IsInProject(path))
        {
            throw new InputException($"{file}: not one of the files that {project} compiles");
        }

        await CompilerThread
            .RunAsync(() => Highlight(highlighter, path, SourceText.From(source, Encoding.UTF8), printer, cancellation))
            .WaitAsync(cancellation);
        return ExitCode.Success;
    }

    private static async Task HighlightKotlinAsync(
        string file,
        ParseResult parsed,
        HighlightPrinter printer,
        CancellationToken cancellation
    )
    {
        if (
            parsed.GetValue(PipelineOptions.Project) is not null
            || parsed.GetValue(PipelineOptions.Analyzers) is { Length: > 0 }
        )
        {
            throw new InputException("--project and --analyzer are for C# only");
        }

        // The name of a Kotlin subject, such as kotlin-file-scoped, is accepted in place of its pipeline's name.
        var pipeline = parsed.GetRequiredValue(PipelineOptions.Name).Replace("kotlin-", "", StringComparison.Ordinal);
        List<HighlightLine> lines = [];
        await KotlinHighlighter.HighlightAsync(file, pipeline, Show, Terminal.Note, cancellation);
        printer.End(lines, total: null);

        void Show(KotlinDiagnostic diagnostic)
        {
            var line = new HighlightLine(
                diagnostic.Ms,
                diagnostic.Id,
                diagnostic.Severity,
                diagnostic.Line,
                diagnostic.Column,
                diagnostic.Message,
                diagnostic.Fixes
            );
            lines.Add(line);
            printer.Show(line);
        }
    }

    private static void Highlight(
        Highlighter highlighter,
        string path,
        SourceText text,
        HighlightPrinter printer,
        CancellationToken cancellation
    )
    {
        var sink = new TerminalSink(text, printer);
        var stdout = Console.Out;
        if (printer.IsJson)
        {
            // An analyzer may write to the console, and its output must not end up in the JSON on stdout.
            Console.SetOut(Console.Error);
        }

        var trace = highlighter.Run(path, text, caret: 0, sink, cancellation);
        Console.SetOut(stdout);
        printer.End(sink.Lines(), sink.Elapsed, trace.Analyzers);
    }

    /// <summary>Prints each highlight of a C# pass as it appears, and records when it appeared.</summary>
    private sealed class TerminalSink(SourceText text, HighlightPrinter printer) : IHighlightSink
    {
        private readonly Stopwatch clock = Stopwatch.StartNew();
        private readonly List<(TimeSpan At, HighlightInfo Highlight)> shown = [];

        public TimeSpan Elapsed => clock.Elapsed;

        public void Show(HighlightInfo highlight, bool isVisible)
        {
            shown.Add((clock.Elapsed, highlight));
            printer.Show(Describe(shown[^1]));
        }

        public void Flush() => clock.Stop();

        /// <summary>
        /// Returns the highlights in the order shown, each with the fixes that it has at the time of the call.
        /// </summary>
        public List<HighlightLine> Lines() => [.. shown.Select(Describe)];

        private HighlightLine Describe((TimeSpan At, HighlightInfo Highlight) entry)
        {
            var (at, highlight) = entry;
            var start = text.Lines.GetLinePosition(highlight.Span.Start);
            var severity = highlight.Diagnostic.Severity.ToString().ToLowerInvariant();
            string[] fixes = [.. highlight.Fixes?.Select(fix => fix.Title) ?? []];
            return new HighlightLine(
                at.TotalMilliseconds,
                highlight.Diagnostic.Id,
                severity,
                start.Line + 1,
                start.Character + 1,
                highlight.Message,
                fixes
            );
        }
    }
}
