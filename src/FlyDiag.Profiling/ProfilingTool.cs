using System.ComponentModel;
using FlyDiag.Input;

namespace FlyDiag.Profiling;

/// <summary>A profiler's command-line program.</summary>
/// <param name="missingMessage">The error message for the case that the program is not installed.</param>
internal sealed class ProfilingTool(string program, string missingMessage)
{
    private static readonly TimeSpan RunTimeout = TimeSpan.FromMinutes(3);

    /// <summary>Runs the program within a time limit, and returns its standard output.</summary>
    public Task<string> RunAsync(string[] arguments, CancellationToken cancellation) =>
        RunAsync(arguments, tool => tool.RunAsync(RunTimeout, cancellation));

    /// <summary>Runs the program through the given function, and returns its standard output.</summary>
    public async Task<string> RunAsync(string[] arguments, Func<ExternalProgram, Task<ProgramResult>> run)
    {
        try
        {
            var result = await run(new ExternalProgram([program, .. arguments]));
            return result.IsSuccess
                ? result.StandardOutput
                : throw new InputException($"'{Path.GetFileName(program)}' failed: {result.OutputExcerpt}");
        }
        catch (Win32Exception cause)
        {
            throw new InputException(missingMessage, cause);
        }
        catch (TimeoutException cause)
        {
            throw new InputException(cause.Message, cause);
        }
    }
}
