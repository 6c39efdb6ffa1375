using System.ComponentModel;
using System.Diagnostics;
using FlyDiag.Input;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Processes;

/// <summary>The process of a subject or of a build. Disposing it kills the process and all its descendants.</summary>
internal sealed class ChildProcess : IAsyncDisposable
{
    /// <summary>
    /// An environment variable that descendants inherit, so that they can be found after their parent has died.
    /// </summary>
    private const string TagVariable = "FLYDIAG_LAUNCH";

    private static readonly TimeSpan ExitGrace = TimeSpan.FromSeconds(2);

    private readonly Process process;
    private readonly string tag;
    private readonly OutputTail stderr;
    private readonly Task stderrDrained;
    private readonly Task<int> exited;

    private ChildProcess(Process process, string tag, OutputTail stderr)
    {
        this.stderr = stderr;
        this.process = process;
        this.tag = tag;
        Tree = new ProcessTree(process, $"{TagVariable}={tag}");
        stderrDrained = stderr.DrainAsync(process.StandardError.BaseStream);
        exited = WatchAsync();
    }

    public int Id => process.Id;

    public Stream Input => process.StandardInput.BaseStream;

    public Stream Output => process.StandardOutput.BaseStream;

    public ProcessTree Tree { get; }

    public string? StderrTail => stderr.Text();

    public static ChildProcess Start(
        IReadOnlyList<string> command,
        string directory,
        IReadOnlyDictionary<string, string> environment,
        OutputTail stderr
    )
    {
        var program = ProgramPath.Find(command[0], directory, environment.GetValueOrDefault("PATH"))
            ?? throw new SubjectFailedException(
                CaseStatus.Crashed,
                $"cannot start '{command[0]}': no such program on PATH or in {directory}"
            );
        var tag = Guid.NewGuid().ToString("N");
        var variables = environment.ToDictionary(variable => variable.Key, string? (variable) => variable.Value);
        variables[TagVariable] = tag;
        var child = new ExternalProgram([program, .. command.Skip(1)]) { Folder = directory, Variables = variables };
        try
        {
            return new ChildProcess(child.Start(), tag, stderr);
        }
        catch (Win32Exception failure)
        {
            throw new SubjectFailedException(
                CaseStatus.Crashed,
                $"cannot start '{command[0]}': {new Win32Exception(failure.NativeErrorCode).Message}"
            );
        }
    }

    /// <summary>
    /// Waits briefly for a cancellation. Call this before reporting a child's exit as a failure: Ctrl-C reaches the
    /// child too, and the child may die before the harness has seen the signal.
    /// </summary>
    public static Task AwaitInterruptAsync(CancellationToken cancellation) =>
        Task.Delay(TimeSpan.FromMilliseconds(100), cancellation);

    public Task<int> ExitedAsync(CancellationToken cancellation) => exited.WaitAsync(cancellation);

    /// <summary>Returns the exit code, or null if the process is still running after a short wait.</summary>
    public async Task<int?> ExitCodeAsync() =>
        await Task.WhenAny(exited, Task.Delay(ExitGrace)) == exited ? await exited : null;

    public async ValueTask DisposeAsync()
    {
        Kill(() => process);
        KillOrphans();
        await Task.WhenAny(Task.WhenAll(exited, stderrDrained), Task.Delay(ExitGrace));
        process.Dispose();
    }

    private async Task<int> WatchAsync()
    {
        await process.WaitForExitAsync();
        var code = process.ExitCode;
        if (code != 0)
        {
            // A surviving descendant would keep the output open, and the crash would look like a hang.
            KillOrphans();
        }

        return code;
    }

    private void KillOrphans()
    {
        foreach (var id in ProcFiles.Exist ? ProcFiles.Ids("") : [])
        {
            if (ProcFiles.Read($"{id}/environ").Contains($"{TagVariable}={tag}", StringComparison.Ordinal))
            {
                Kill(() => Process.GetProcessById(id));
            }
        }
    }

    private static void Kill(Func<Process> find)
    {
        try
        {
            find().Kill(entireProcessTree: true);
        }
        catch (Exception failure)
            when (failure is ArgumentException or InvalidOperationException or Win32Exception or AggregateException)
        {
            // The process has exited by itself in the meantime.
        }
    }
}
