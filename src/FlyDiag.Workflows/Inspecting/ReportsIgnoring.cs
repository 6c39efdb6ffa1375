using FlyDiag.Input;
using FlyDiag.Workflows.Git;

namespace FlyDiag.Workflows.Inspecting;

/// <summary>Keeps the reports folder out of the user's commits.</summary>
internal static class ReportsIgnoring
{
    public const string Line = "/reports/";
    public const string FileName = ".gitignore";

    /// <summary>
    /// Returns whether the current directory is in a repository that neither ignores nor tracks its reports folder.
    /// </summary>
    public static async Task<bool> IsNeededAsync(CancellationToken cancellation)
    {
        try
        {
            var git = new GitCommand(Environment.CurrentDirectory);
            return await GitRepository.FindAsync(cancellation) is not null
                && await git.TryAsync(["check-ignore", "reports/index.html"], cancellation) is null
                && await git.AskAsync(["ls-files", "reports"], cancellation) == "";
        }
        catch (InputException)
        {
            return false;
        }
    }

    public static void Add()
    {
        var isMidLine = File.Exists(FileName) && File.ReadAllBytes(FileName) is [.., not (byte)'\n'];
        File.AppendAllText(FileName, $"{(isMidLine ? "\n" : "")}{Line}\n");
    }
}
