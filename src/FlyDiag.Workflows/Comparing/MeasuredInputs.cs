using FlyDiag.Input;
using FlyDiag.Input.Caching;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using FlyDiag.Results;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Revisions;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

/// <summary>Fingerprints all that decides what a comparison measures, beside the sources of its two revisions.</summary>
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
    /// <param name="built">These are the subjects of both revisions. A tree's folder is new after each clean build.</param>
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
                var ofSubject = Fingerprints.Of(shared, settings, programs, files);
                cases.AddRange(group.Cases.Select(measured => measured.FingerprintFor(ofSubject + measured.Name)));
            }
        }

        return cases;
    }

    private static string OfProgram(Subject subject)
    {
        var searchPath = subject.Environment.GetValueOrDefault("PATH");
        var program = ProgramPath.Find(subject.Command[0], subject.WorkingDirectory, searchPath);
        var written = program is null ? default : File.GetLastWriteTimeUtc(Folders.Real(program));
        return Fingerprints.Of(subject.WorkingDirectory, subject.ReleaseFolder, program, written);
    }

    /// <summary>A server may read any file of its workspace, also one that git ignores.</summary>
    private string OfFolder(string folder)
    {
        string?[] noInputs = [.. project.Checkout.OwnFiles, Cache.OfUser.Root, markdown];
        var files = FolderListing.Of(folder, [.. noInputs.OfType<string>().Select(Path.GetFullPath)]);
        return Fingerprints.Of(files.OrderBy(file => file.Path, StringComparer.Ordinal));
    }
}
