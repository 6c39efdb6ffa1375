using System.Collections.Immutable;
using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using CliWrap;
using CliWrap.Buffered;

namespace FlyDiag.Input;

/// <summary>How a program ended, and what it printed.</summary>
internal sealed record ProgramResult(bool IsSuccess, string StandardOutput, string StandardError)
{
    private const int TellingLines = 3;

    /// <summary>These are the first lines that it printed, errors first, for a message about its failure.</summary>
    public string Complaint =>
        string.Join(
            ' ',
            $"{StandardError}\n{StandardOutput}"
                .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .Take(TellingLines)
        );
}

/// <summary>Starts another program, without a shell. No other class does.</summary>
/// <param name="Command">It is the program, followed by its arguments.</param>
internal sealed record ExternalProgram(IReadOnlyList<string> Command)
{
    public string Folder { get; init; } = Environment.CurrentDirectory;

    /// <summary>These are added to the inherited variables. A null value removes one.</summary>
    public IReadOnlyDictionary<string, string?> Variables { get; init; } = ImmutableDictionary<string, string?>.Empty;

    /// <summary>Runs the program to its end. The caller judges the result.</summary>
    /// <param name="writeInput">Writes the program's input, which ends when this does.</param>
    /// <param name="takeLine">Is given each line of the standard output as it comes.</param>
    /// <exception cref="Win32Exception">The program cannot be started.</exception>
    public async Task<ProgramResult> RunAsync(
        Func<Stream, CancellationToken, Task>? writeInput,
        Action<string>? takeLine,
        CancellationToken cancellation
    )
    {
        var result = await CliWrap
            .Cli.Wrap(Command[0])
            .WithArguments(Command.Skip(1))
            .WithWorkingDirectory(Folder)
            .WithEnvironmentVariables(Variables)
            .WithStandardInputPipe(writeInput is null ? PipeSource.Null : PipeSource.Create(writeInput))
            .WithStandardOutputPipe(takeLine is null ? PipeTarget.Null : PipeTarget.ToDelegate(takeLine, Encoding.UTF8))
            .WithValidation(CommandResultValidation.None)
            .ExecuteBufferedAsync(Encoding.UTF8, cancellation);
        return new ProgramResult(result.IsSuccess, result.StandardOutput, result.StandardError);
    }

    /// <summary>Runs the program to its end, with no input.</summary>
    /// <exception cref="Win32Exception">The program cannot be started.</exception>
    public Task<ProgramResult> RunAsync(CancellationToken cancellation) => RunAsync(null, null, cancellation);

    /// <summary>
    /// Runs the program with no input, and kills it if it takes longer than <paramref name="limit"/>.
    /// </summary>
    /// <exception cref="Win32Exception">The program cannot be started.</exception>
    /// <exception cref="TimeoutException">The program was killed.</exception>
    public async Task<ProgramResult> RunAsync(TimeSpan limit, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(limit);
        try
        {
            return await RunAsync(deadline.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new TimeoutException($"'{Path.GetFileName(Command[0])}' did not finish in {limit.TotalSeconds:0} s");
        }
    }

    /// <summary>Starts a program that the caller talks to through its three streams, and must end.</summary>
    /// <exception cref="Win32Exception">The program cannot be started.</exception>
    public Process Start()
    {
        var start = new ProcessStartInfo(Command[0], Command.Skip(1))
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in Variables)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }
}
