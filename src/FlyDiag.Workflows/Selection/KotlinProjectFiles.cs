using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Kotlin;
using FlyDiag.Measuring;

namespace FlyDiag.Workflows.Selection;

/// <summary>Chooses the files to measure in a Kotlin project for which the configuration lists none.</summary>
internal static class KotlinProjectFiles
{
    /// <param name="named">
    /// The files that the user named. If there are none, the smallest, the median and the largest of the files that
    /// have a function body are chosen.
    /// </param>
    public static List<UserFile> Of(string project, IReadOnlyList<string> named)
    {
        if (named.FirstOrDefault(path => !path.EndsWith(".kt", StringComparison.Ordinal)) is { } other)
        {
            throw new InputException($"{other}: is not a Kotlin file, and the subject's 'project' is a Kotlin project");
        }

        if (named.Count > 0)
        {
            return [.. named.DistinctBy(Path.GetFullPath).Select(path => Read(path, project).File)];
        }

        var files = Directory
            .EnumerateFiles(project, "*.kt", new EnumerationOptions { RecurseSubdirectories = true })
            .Select(path => Read(path, project))
            .Where(source => source.HasBody)
            .Select(source => source.File)
            .OrderBy(file => file.Document.Text.Length)
            .ThenBy(file => file.Name, StringComparer.Ordinal)
            .ToList();
        return files.Count == 0
            ? throw new InputException(
                $"{project}: none of its files has a function body to type into; list a [[file]]"
            )
            : [.. new[] { files[0], files[files.Count / 2], files[^1] }.Distinct()];
    }

    private static (UserFile File, bool HasBody) Read(string path, string project)
    {
        var text = TextFile.Read(path, Limits.SourceFileBytes);
        var place = KotlinEditPlace.In(text);
        var document = new Document(BuiltInSubjects.Kotlin, Path.GetFullPath(path), text, place.Line, place.Insert);
        var name = Path.GetRelativePath(project, document.Path).Replace('\\', '/');
        return (new UserFile(name, document, project), place.IsInFunction);
    }
}
