using System.ComponentModel;
using System.Text;
using CliWrap;
using CliWrap.Buffered;
using FlyDiag.Input;

namespace FlyDiag.Profiling;

/// <summary>A profiler's command-line program.</summary>
/// <param name="missing">What to say if it is not installed.</param>
internal sealed class ProfilingTool(string program, string missing)
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    /// <summary>Gives what it printed.</summary>
    public async Task<string> RunAsync(string[] arguments, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(Patience);
        try
        {
            return await RunAsync(command => command.WithArguments(arguments), deadline.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new InputException($"'{Path.GetFileName(program)}' did not finish");
        }
    }

    public async Task<string> RunAsync(Func<Command, Command> configure, CancellationToken cancellation)
    {
        try
        {
            var result = await configure(Cli.Wrap(program).WithValidation(CommandResultValidation.None))
                .ExecuteBufferedAsync(Encoding.UTF8, cancellation);
            if (result.IsSuccess)
            {
                return result.StandardOutput;
            }

            var said = $"{result.StandardError}\n{result.StandardOutput}".Split(
                '\n',
                StringSplitOptions.RemoveEmptyEntries
            );
            throw new InputException($"'{Path.GetFileName(program)}' failed: {string.Join(' ', said.Take(3))}");
        }
        catch (Win32Exception cause)
        {
            throw new InputException(missing, cause);
        }
    }
}
