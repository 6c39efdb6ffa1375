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
/// Fingerprints all that decides what a comparison measures, beside the sources of its two revisions.
/// </summary>
/// <param name="lentPackages">These folders of the checkout are used by every revision.</param>
/// <param name="markdown">The command writes this file, which is therefore no input.</param>
internal sealed class MeasuredInputs(
    UserProject project,
    Workload workload,
    List<string> lentPackages,
    string? markdown
)
{
    /// <summary>Gives one fingerprint for each case of each subject, from the files as they are now.</summary>
    /// <param name="built">
    /// These are the subjects of both revisions. A tree's folder is new after each clean build.
    /// </param>
    public List<string> OfCases(IReadOnlyList<Subject> built)
    {
        var shared = Fingerprints.Of(
            BuildRecipe.InheritedEnvironment,
            typeof(Subject).Module.ModuleVersionId,
            lentPackages.Select(folder => OfFolder(Path.Combine(project.Checkout.Root, folder)))
        );
        var workspaces = workload.Groups.Select(group => group.Workspace).OfType<string>().Distinct();
        var ofWorkspace = workspaces.ToDictionary(folder => folder, OfFolder);
        List<string> cases = [];
        foreach (var group in workload.Groups)
        {
            foreach (var settings in group.Subjects)
            {
                var programs = built.Where(subject => subject.Name == settings.Name).Select(OfProgram).Distinct();
                var files = group.Workspace is null ? null : ofWorkspace[group.Workspace];

                // A Kotlin subject's sources and classes may lie outside the workspace.
                var folders = settings.ClassPath.Append(settings.Project).OfType<string>().Where(Directory.Exists);
                var ofSubject = Fingerprints.Of(shared, settings, programs, files, folders.Select(OfFolder));
                cases.AddRange(group.Cases.Select(measured => measured.FingerprintFor(ofSubject + measured.Name)));
            }
        }

        return cases;
    }

    /// <summary>A command may name a program or a script that lies outside both revisions.</summary>
    private static string OfProgram(Subject subject)
    {
        var folder = subject.WorkingDirectory;
        var program = ProgramPath.Find(subject.Command[0], folder, subject.Environment.GetValueOrDefault("PATH"));
        var named = subject.Command.Skip(1).Select(word => Path.Combine(folder, word)).Append(program);
        return Fingerprints.Of(folder, subject.ReleaseFolder, program, named.Select(TimeOf));
    }

    private static DateTime? TimeOf(string? path) =>
        File.Exists(path) ? File.GetLastWriteTimeUtc(Folders.Real(path)) : null;

    /// <summary>A server may read any file of its workspace, also one that git ignores.</summary>
    private string OfFolder(string folder)
    {
        string?[] noInputs = [.. project.Checkout.OwnFiles, Cache.OfUser.Root, markdown];
        var files = FolderListing.Of(folder, [.. noInputs.OfType<string>().Select(Path.GetFullPath)]);
        files.Sort((first, second) => string.CompareOrdinal(first.Path, second.Path));
        var ofTargets = files
            .Where(file => file.Link is not null)
            .Select(link => TimeOf(Path.Combine(folder, link.Path)));
        return Fingerprints.Of(files, ofTargets);
    }
}
