using System.ComponentModel;
using FlyDiag.Input;

namespace FlyDiag.Profiling;

/// <summary>A profiler's command-line program.</summary>
/// <param name="missing">What to say if it is not installed.</param>
internal sealed class ProfilingTool(string program, string missing)
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    /// <summary>Gives what it printed.</summary>
    public Task<string> RunAsync(string[] arguments, CancellationToken cancellation) =>
        RunAsync(arguments, tool => tool.RunAsync(Patience, cancellation));

    /// <summary>Gives what it printed, when it is run in the caller's own way.</summary>
    public async Task<string> RunAsync(string[] arguments, Func<ExternalProgram, Task<ProgramResult>> run)
    {
        try
        {
            var result = await run(new ExternalProgram([program, .. arguments]));
            return result.IsSuccess
                ? result.StandardOutput
                : throw new InputException($"'{Path.GetFileName(program)}' failed: {result.Complaint}");
        }
        catch (Win32Exception cause)
        {
            throw new InputException(missing, cause);
        }
        catch (TimeoutException cause)
        {
            throw new InputException(cause.Message, cause);
        }
    }
}
