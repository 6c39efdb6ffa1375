using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Processes;

/// <summary>
/// Runs a command to its end, with its output on stderr. Any daemon that it leaves is ended, lest it work during the
/// measurement.
/// </summary>
public static class BuildStep
{
    public static string[] InShell(string line) =>
        OperatingSystem.IsWindows() ? ["cmd", "/d", "/c", line] : ["/bin/sh", "-c", line];

    /// <summary>Null if it succeeded.</summary>
    public static Task<SubjectFailure?> RunAsync(
        IReadOnlyList<string> command,
        string directory,
        IReadOnlyDictionary<string, string> environment,
        CancellationToken cancellation
    ) => RunAsync(command, directory, environment, Console.OpenStandardError(), cancellation);

    /// <param name="echo">Takes the output, in place of stderr.</param>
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
        return new SubjectFailure(
            CaseStatus.Unbuilt,
            $"'{(command is [.., "-c" or "/c", var line] ? line : string.Join(' ', command))}' exited with code "
                + $"{exitCode}",
            output.Text()
        );
    }
}
