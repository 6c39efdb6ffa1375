using FlyDiag.Configuration;
using FlyDiag.Input.Caching;
using FlyDiag.Measuring;
using FlyDiag.Workflows.Programs;
using FlyDiag.Workflows.Releases;

namespace FlyDiag.Workflows.Revisions;

/// <summary>Checks, before and after a launch, that a subject really runs the program of its revision.</summary>
/// <param name="tree">The root of the subject's work tree, if it has one.</param>
/// <param name="release">The release that the subject runs, if any.</param>
internal sealed class ProgramCheck(
    SubjectSettings settings,
    UserCheckout checkout,
    string? tree,
    InstalledSubject? release
)
{
    private readonly HashSet<string> reportedWarnings = [];

    private NamedFiles? Named =>
        (release?.Folder ?? tree) is { } folder ? new(settings, folder, DescribeMissing) : null;

    /// <summary>
    /// Returns a failure if the revision lacks a program or other code that the settings name, or else null.
    /// </summary>
    public SubjectFailure? BeforeLaunch() =>
        (release is null ? Named?.MissingCommand(checkout.Root) : null) ?? Named?.MissingCode();

    /// <summary>Returns why the processes do not run the intended program, or null if nothing shows that.</summary>
    public string? AfterLaunch(IEnumerable<int> processIds)
    {
        if (Named is not { } named)
        {
            return null;
        }

        // A built-in pipeline may run code from the checkout: it is the running tool, and it loads a project's
        // analyzers, and both may lie there.
        var foreign = new ForeignCodeCheck(
            [.. new[] { tree, release?.Folder }.OfType<string>().Select(Folders.ResolveLinks)],
            [
                .. new[] { CacheKind.Worktrees, CacheKind.Releases }
                    .Select(Cache.OfUser.FolderOf)
                    .Select(Folders.ResolveLinks),
            ],
            tree is null || settings.Pipeline is not null ? null : checkout.Root
        );
        return foreign.Find([.. processIds.Select(RunningProcess.Of)], Warn)
            ?? named.MissingAfterLaunch(path => release is not null || Path.Exists(Path.Combine(checkout.Root, path)));
    }

    private void Warn(string warning)
    {
        if (reportedWarnings.Add(warning))
        {
            checkout.Context.Progress.Warn($"{settings.Name} {warning}");
        }
    }

    private string DescribeMissing(string path)
    {
        if (release is not null)
        {
            return $"{release.Name} has no {path}, which the subject's settings name";
        }

        if (settings.Build is not null)
        {
            return $"this revision has no {path} after its 'build'";
        }

        return $"this revision has no {path}, and the subject has no 'build' to make it; "
            + "a revision holds only the files that git does not ignore";
    }
}
