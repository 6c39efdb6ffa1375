using FlyDiag.Configuration;
using FlyDiag.Input.Caching;
using FlyDiag.Measuring;
using FlyDiag.Workflows.Programs;
using FlyDiag.Workflows.Releases;

namespace FlyDiag.Workflows.Revisions;

/// <summary>Whether a subject is the program of its revision, as far as a launch can show.</summary>
/// <param name="tree">The root of its work tree, if it has one.</param>
/// <param name="release">The release that it runs, if any.</param>
internal sealed class ProgramCheck(
    SubjectSettings settings,
    UserCheckout checkout,
    string? tree,
    InstalledSubject? release
)
{
    private readonly HashSet<string> told = [];

    private NamedFiles? Named => (release?.Folder ?? tree) is { } folder ? new(settings, folder, Lacking) : null;

    public SubjectFailure? BeforeLaunch() =>
        (release is null ? Named?.MissingCommand(checkout.Root) : null) ?? Named?.MissingCode();

    /// <summary>Why these processes are not the program that was meant; null if nothing shows that.</summary>
    public string? AfterLaunch(IEnumerable<int> processIds)
    {
        if (Named is not { } named)
        {
            return null;
        }

        // A built-in pipeline is the running tool, and loads a project's analyzers: both may lie in the checkout.
        var foreign = new ForeignCode(
            [.. new[] { tree, release?.Folder }.OfType<string>().Select(Folders.Real)],
            [.. new[] { CacheKind.Worktrees, CacheKind.Releases }.Select(Cache.OfUser.FolderOf).Select(Folders.Real)],
            tree is null || settings.Pipeline is not null ? null : checkout.Root
        );
        return foreign.Find([.. processIds.Select(RunningProcess.Of)], Warn)
            ?? named.MissingAfterLaunch(path => release is not null || Path.Exists(Path.Combine(checkout.Root, path)));
    }

    private void Warn(string doubt)
    {
        if (told.Add(doubt))
        {
            checkout.Context.Progress.Warn($"{settings.Name} {doubt}");
        }
    }

    private string Lacking(string path) =>
        release is not null ? $"{release.Name} has no {path}, which the subject's settings name"
        : settings.Build is not null ? $"this revision has no {path} after its 'build'"
        : $"this revision has no {path}, and the subject has no 'build' to make it; "
            + "a revision holds only the files that git does not ignore";
}
