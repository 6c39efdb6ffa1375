using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Processes;

/// <summary>
/// Runs a build command to its end, and copies its output to stderr. Any daemon that the command leaves behind is
/// killed, so that it cannot use CPU during the measurement.
/// </summary>
public static class BuildStep
{
    public static string[] InShell(string line) =>
        OperatingSystem.IsWindows() ? ["cmd", "/d", "/c", line] : ["/bin/sh", "-c", line];

    /// <summary>Runs the command, and returns its failure, or null if it succeeded.</summary>
    public static Task<SubjectFailure?> RunAsync(
        IReadOnlyList<string> command,
        string directory,
        IReadOnlyDictionary<string, string> environment,
        CancellationToken cancellation
    ) => RunAsync(command, directory, environment, Console.OpenStandardError(), cancellation);

    /// <param name="echo">The stream to which the output is copied, in place of stderr.</param>
    public static async Task<SubjectFailure?> RunAsync(
        IReadOnlyList<string> command,
        string directory,
        IReadOnlyDictionary<string, string> environment,
        Stream echo,
        CancellationToken cancellation
    )
    {
        var output = new OutputTail(echo);
        int exitCode;
        try
        {
            await using var child = ChildProcess.Start(command, directory, environment, output);
            await child.Input.DisposeAsync();
            _ = output.DrainAsync(child.Output);
            exitCode = await child.ExitedAsync(cancellation);
        }
        catch (SubjectFailedException failure)
        {
            return new SubjectFailure(CaseStatus.Unbuilt, failure.Message);
        }

        if (exitCode == 0)
        {
            return null;
        }

        await ChildProcess.AwaitInterruptAsync(cancellation);
        var shownCommand = command is [.., "-c" or "/c", var line] ? line : string.Join(' ', command);
        return new SubjectFailure(CaseStatus.Unbuilt, $"'{shownCommand}' exited with code {exitCode}", output.Text());
    }
}
