using FlyDiag.Workflows.Programs;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// Links the checkout's folders of installed packages, such as <c>node_modules</c>, into a work tree. Git ignores these
/// folders, so a work tree lacks them unless a subject has a <c>build</c> that installs them.
/// </summary>
internal static class LinkedPackages
{
    /// <summary>
    /// Returns the package folders to link, relative to the checkout. There are none if any subject has a build, since
    /// the build would write to them.
    /// </summary>
    public static async Task<List<string>> FindAsync(UserCheckout checkout, CancellationToken cancellation)
    {
        var subjects = checkout.Context.Config.Subjects;
        if (subjects.Any(subject => subject.Build is not null) || subjects.All(subject => subject.Command is null))
        {
            return [];
        }

        var ignored = await checkout.Repository.Git.LinesAsync(
            ["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"],
            cancellation
        );
        return
        [
            .. from folder in ignored.Select(PackageFolders.OutermostOn).OfType<string>().Distinct()
            let path = Path.Combine(checkout.Root, folder)
            where Directory.Exists(path) && !PackageFolders.SourcesOf(path).Any(IsSource)
            select folder,
        ];

        // A package that links back to the checkout's source would make every revision run the checkout's code.
        bool IsSource(string path) =>
            Folders.RelativePathIfInside(checkout.Root, path) is { } relative
            && !PackageFolders.IsInPackageFolder(relative);
    }

    /// <summary>
    /// Creates the links in a work tree. A folder is not linked if the revision's manifests differ from the checkout's,
    /// since the revision then asks for other packages.
    /// </summary>
    public static void Link(IEnumerable<string> folders, string checkout, string tree)
    {
        foreach (var folder in folders)
        {
            var (installed, link) = (Path.Combine(checkout, folder), Path.Combine(tree, folder));
            if (new FileInfo(link).LinkTarget == installed)
            {
                Directory.Delete(link);
            }

            if (
                !Path.Exists(link)
                && Directory.Exists(Path.GetDirectoryName(link))
                && ManifestTexts(link).SequenceEqual(ManifestTexts(installed))
            )
            {
                Directory.CreateSymbolicLink(link, installed);
            }
        }

        static IEnumerable<string> ManifestTexts(string folder) =>
            PackageFolders.ManifestsBeside(folder).Select(path => File.ReadAllText(path).ReplaceLineEndings());
    }
}
