using FlyDiag.Workflows.Programs;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// The checkout's installed packages, which git ignores. Where no subject has a <c>build</c> that could install them,
/// a work tree gets a link to them.
/// </summary>
internal static class LentPackages
{
    /// <summary>Relative to the checkout. None if any subject has a build, which would write to them.</summary>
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
            .. from folder in ignored.Select(PackageFolders.Around).OfType<string>().Distinct()
            let path = Path.Combine(checkout.Root, folder)
            where Directory.Exists(path) && !PackageFolders.SourcesOf(path).Any(IsSource)
            select folder,
        ];

        // Through such a package, every revision would run the checkout's code.
        bool IsSource(string path) =>
            Folders.Inside(checkout.Root, path) is { } relative && !PackageFolders.Holds(relative);
    }

    /// <summary>A revision that asks for other packages than the checkout does gets none.</summary>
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
                && Wanted(link).SequenceEqual(Wanted(installed))
            )
            {
                Directory.CreateSymbolicLink(link, installed);
            }
        }

        static IEnumerable<string> Wanted(string folder) =>
            PackageFolders.ManifestsBeside(folder).Select(path => File.ReadAllText(path).ReplaceLineEndings());
    }
}
