using FlyDiag.Input;
using FlyDiag.Results;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.GitHub;

/// <param name="Written">The paths of the two workflow files.</param>
/// <param name="ToDo">The steps that the repository's owner must still take.</param>
internal sealed record GitHubResult(List<string> Written, List<string> ToDo);

/// <summary>
/// Writes one GitHub workflow for pull requests and one for nightly runs. It never overwrites a file.
/// </summary>
internal static class GitHubSetup
{
    /// <param name="address">The git URL of this tool, or null for the URL that the tool was built from.</param>
    public static async Task<GitHubResult> RunAsync(
        UserProject project,
        string? address,
        CancellationToken cancellation
    )
    {
        var root = project.Checkout.Repository.Root;
        var isOwnProject = OwnProject.IsAt(root);
        if (!isOwnProject && project.Config.Subjects.Count == 0)
        {
            throw new InputException(
                $"{ProgressFormat.Path(project.Config.Path)} has no subject yet; "
                    + "first run 'flydiag init -- COMMAND' or 'flydiag init --analyzer PROJECT.csproj'"
            );
        }

        var workload = await new WorkloadRequest(project.Config) { IsFull = true }.ResolveAsync(
            project.Progress.Warn,
            cancellation
        );
        project.Revisions.RequireChangeableSubject(workload);
        var source = isOwnProject ? null : await ToolSource.FindAsync(address, cancellation);
        var workflows = new WorkflowFiles(project.Config, workload, root, source);
        var files = workflows.All();
        if (files.Keys.FirstOrDefault(Path.Exists) is { } existing)
        {
            throw new InputException(
                $"{ProgressFormat.Path(existing)} exists already, so nothing is written; "
                    + "delete both workflows to have them written anew"
            );
        }

        foreach (var (path, text) in files)
        {
            AtomicFile.Write(path, text);
        }

        List<string> toDo =
        [
            $"Commit them with {ProgressFormat.Path(project.Config.Path)}.",
            "In the repository's Settings, under Pages, set the source to GitHub Actions. "
                + "That replaces any site that is there now.",
            $"Create the label {WorkflowFiles.Label}, which accepts a deliberate slowdown in a pull request.",
            "To block a merge, make the check 'compare' required.",
            .. workflows.Runner.Missing.Select(program => $"Add a step to both workflows that installs {program}."),
        ];
        if (source is not null)
        {
            toDo.Add(
                source.IsOnDisk
                    ? $"Change SOURCE in both workflows to a URL of flydiag that GitHub can reach; it is {source.Address} now."
                    : $"Make sure that the commit {CommitIds.Abbreviate(source.Commit)} of flydiag is at {source.Address}."
            );
        }

        return new GitHubResult([.. files.Keys], toDo);
    }
}
