using FlyDiag.Configuration;
using FlyDiag.Workflows.Releases;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// Finds the folders that hold a subject's own code. The cause of a change is named among the functions in these
/// folders if possible.
/// </summary>
internal static class OwnFolders
{
    /// <summary>
    /// Returns the folders of a release. A package is the subject's own code even when another program loads it as a
    /// plug-in.
    /// </summary>
    public static List<string> OfRelease(InstalledSubject release)
    {
        var source = release.Settings.Releases!;
        var folder =
            source.Kind == PackageKind.Npm ? Path.Combine(release.Folder, "node_modules", source.Name) : release.Folder;
        return source.Kind == PackageKind.NuGetAnalyzers
            ? OfAnalyzers(
                release.Settings.Analyzers.Where(path => Folders.RelativePathIfInside(folder, path) is not null),
                folder
            )
            : [Folders.ResolveLinks(folder)];
    }

    /// <summary>Returns the folders of a subject that runs from a checkout or a work tree.</summary>
    /// <param name="hasOwnPipelines">
    /// Whether the files are a revision of FlyDiag.Bench itself, which brings its own pipelines.
    /// </param>
    public static List<string> OfFiles(SubjectSettings settings, string root, bool hasOwnPipelines)
    {
        if (!settings.IsRoslynPipeline || (hasOwnPipelines && settings.Build is null))
        {
            return [Folders.ResolveLinks(root)];
        }

        // A built-in pipeline only hosts the analyzers that are named. Without any, it is itself what is measured.
        return settings.Analyzers.Count > 0 ? OfAnalyzers(settings.Analyzers, root) : [AppContext.BaseDirectory];
    }

    private static List<string> OfAnalyzers(IEnumerable<string> analyzers, string root) =>
        [.. analyzers.Select(path => Path.GetDirectoryName(Path.GetFullPath(path, root))!).Distinct()];
}
