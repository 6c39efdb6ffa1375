using FlyDiag.Input;
using FlyDiag.Input.Caching;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using FlyDiag.Results;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

/// <summary>
/// Fingerprints everything that decides what a comparison measures, apart from the sources of its two revisions. An
/// earlier comparison is continued only if these fingerprints match.
/// </summary>
/// <param name="linkedPackages">The checkout's package folders that the revisions use through links.</param>
/// <param name="markdown">
/// The path of the Markdown output, if any. The command writes this file, so it is not an input.
/// </param>
internal sealed class MeasuredInputs(
    UserProject project,
    Workload workload,
    List<string> linkedPackages,
    string? markdown
)
{
    /// <summary>Returns one fingerprint for each case of each subject, from the current state of the files.</summary>
    /// <param name="built">
    /// The built subjects of both revisions. A work tree gets a new folder at each clean build, so a clean build
    /// changes the fingerprints.
    /// </param>
    public List<string> CaseFingerprints(IReadOnlyList<Subject> built)
    {
        var shared = Fingerprints.Of(
            BuildRecipe.InheritedEnvironment,
            typeof(Subject).Module.ModuleVersionId,
            linkedPackages.Select(folder => FolderFingerprint(Path.Combine(project.Checkout.Root, folder)))
        );
        var workspaces = workload.Groups.Select(group => group.Workspace).OfType<string>().Distinct();
        var workspaceFingerprints = workspaces.ToDictionary(folder => folder, FolderFingerprint);
        List<string> cases = [];
        foreach (var group in workload.Groups)
        {
            foreach (var settings in group.Subjects)
            {
                var programs = built
                    .Where(subject => subject.Name == settings.Name)
                    .Select(ProgramFingerprint)
                    .Distinct();
                var files = group.Workspace is null ? null : workspaceFingerprints[group.Workspace];

                // A Kotlin subject's sources and classes may lie outside the workspace.
                var folders = settings.ClassPath.Append(settings.Project).OfType<string>().Where(Directory.Exists);
                var ofSubject = Fingerprints.Of(shared, settings, programs, files, folders.Select(FolderFingerprint));
                cases.AddRange(group.Cases.Select(measured => measured.FingerprintFor(ofSubject + measured.Name)));
            }
        }

        return cases;
    }

    /// <summary>
    /// Fingerprints the files that a subject's command names, since a program or a script may lie outside both
    /// revisions.
    /// </summary>
    private static string ProgramFingerprint(Subject subject)
    {
        var folder = subject.WorkingDirectory;
        var program = ProgramPath.Find(subject.Command[0], folder, subject.Environment.GetValueOrDefault("PATH"));
        var named = subject.Command.Skip(1).Select(word => Path.Combine(folder, word)).Append(program);
        return Fingerprints.Of(folder, subject.ReleaseFolder, program, named.Select(WriteTimeOf));
    }

    private static DateTime? WriteTimeOf(string? path) =>
        File.Exists(path) ? File.GetLastWriteTimeUtc(Folders.ResolveLinks(path)) : null;

    /// <summary>
    /// Fingerprints all files in a folder, except those of the harness. A server may read any file of its workspace,
    /// even one that git ignores.
    /// </summary>
    private string FolderFingerprint(string folder)
    {
        string?[] excluded = [.. project.Checkout.HarnessPaths, Cache.OfUser.Root, markdown];
        var files = FolderListing.Of(folder, [.. excluded.OfType<string>().Select(Path.GetFullPath)]);
        files.Sort((first, second) => string.CompareOrdinal(first.Path, second.Path));
        var linkTargetTimes = files
            .Where(file => file.Link is not null)
            .Select(link => WriteTimeOf(Path.Combine(folder, link.Path)));
        return Fingerprints.Of(files, linkTargetTimes);
    }
}
