using System.Collections.Immutable;
using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using CliWrap;
using CliWrap.Buffered;

namespace FlyDiag.Input;

/// <summary>The outcome of running a program: whether it succeeded, and what it printed.</summary>
internal sealed record ProgramResult(bool IsSuccess, string StandardOutput, string StandardError)
{
    private const int ExcerptLines = 3;

    /// <summary>
    /// The first few lines that the program printed, stderr before stdout, joined into one line for an error message.
    /// </summary>
    public string OutputExcerpt =>
        string.Join(
            ' ',
            $"{StandardError}\n{StandardOutput}"
                .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .Take(ExcerptLines)
        );
}

/// <summary>Starts another program, without a shell. No other class of the harness starts programs.</summary>
/// <param name="Command">The program, followed by its arguments.</param>
internal sealed record ExternalProgram(IReadOnlyList<string> Command)
{
    public string Folder { get; init; } = Environment.CurrentDirectory;

    /// <summary>Environment variables to add to the inherited ones. A null value removes a variable.</summary>
    public IReadOnlyDictionary<string, string?> Variables { get; init; } = ImmutableDictionary<string, string?>.Empty;

    /// <summary>
    /// Runs the program until it exits. A nonzero exit code does not throw, so the caller must check the result.
    /// </summary>
    /// <param name="writeInput">
    /// Writes the program's standard input, which is closed when this function completes.
    /// </param>
    /// <param name="takeLine">Called with each line of the standard output as it arrives.</param>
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

    /// <summary>Runs the program with no input until it exits.</summary>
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

    /// <summary>
    /// Starts the program with its three standard streams redirected. The caller is responsible for ending the process.
    /// </summary>
    /// <exception cref="Win32Exception">The program cannot be started.</exception>
    public Process Start()
    {
        var startInfo = new ProcessStartInfo(Command[0], Command.Skip(1))
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in Variables)
        {
            startInfo.Environment[name] = value;
        }

        return Process.Start(startInfo)!;
    }
}
