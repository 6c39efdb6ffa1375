using System.CommandLine;
using FlyDiag.Server;

namespace FlyDiag.Cli.Commands;

/// <summary>The <c>serve</c> command, which runs a built-in C# pipeline as a language server.</summary>
internal static class ServeCommand
{
    public static Command Create()
    {
        var command = new Command(
            "serve",
            CommandLine.Describe(
                "Run a built-in pipeline as a language server on stdin and stdout.",
                "serve --pipeline file-scoped"
            )
        )
        {
            PipelineOptions.Name,
            PipelineOptions.Project,
            PipelineOptions.Analyzers,
            new Option<bool>("--stdio")
            {
                Description = "Accepted because editors pass it; there is no other transport",
            },
        };
        command.SetAction(ServeAsync);
        return command;
    }

    private static async Task<int> ServeAsync(ParseResult parsed, CancellationToken cancellation)
    {
        // An analyzer may write to the console, and its output must not end up among the LSP messages on stdout.
        Console.SetOut(Console.Error);
        var highlighter = await PipelineOptions.LoadAsync(parsed, cancellation);

        // A read of stdin cannot be cancelled, so on Ctrl-C the command returns without waiting for the server's
        // thread.
        return await Task
            .Factory.StartNew(
                () => LanguageServer.Serve(highlighter, Console.OpenStandardInput(), Console.OpenStandardOutput()),
                cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            )
            .WaitAsync(cancellation);
    }
}
