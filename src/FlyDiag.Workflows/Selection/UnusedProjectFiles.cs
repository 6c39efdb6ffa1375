using FlyDiag.Input;

namespace FlyDiag.Workflows.Selection;

/// <summary>
/// Warns of <c>project_files</c> that have no effect. They are written into the corpus's workspace, but never into the
/// user's own.
/// </summary>
internal static class UnusedProjectFiles
{
    /// <summary>
    /// Returns a warning for each configured file that the user's workspace lacks, or has with another text.
    /// </summary>
    public static IEnumerable<string> WarningsFor(Workload workload) =>
        (
            from set in workload.Groups
            where set.Workspace is not null
            from subject in set.Subjects
            from file in subject.ProjectFiles
            let path = Path.GetFullPath(file.Key, set.Workspace!)
            where !HasText(path, file.Value)
            select $"the 'project_files' of '{subject.Name}' are not written into your own project; "
                + (File.Exists(path) ? $"put that text into {path}" : $"create {path} with that text")
                + ", or remove the key"
        ).Distinct();

    private static bool HasText(string path, string text)
    {
        try
        {
            return TextFile.Read(path, Limits.SourceFileBytes).Trim() == text.Trim();
        }
        catch (InputException)
        {
            return false;
        }
    }
}
