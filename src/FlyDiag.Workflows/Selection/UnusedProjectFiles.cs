using FlyDiag.Input;

namespace FlyDiag.Workflows.Selection;

/// <summary>A subject's <c>project_files</c> go into the corpus's workspace, and never into the user's own.</summary>
internal static class UnusedProjectFiles
{
    /// <summary>One for each file that the user's workspace does not have as it is configured.</summary>
    public static IEnumerable<string> WarningsFor(Workload workload) =>
        (
            from set in workload.Groups
            where set.Workspace is not null
            from subject in set.Subjects
            from file in subject.ProjectFiles
            let path = Path.GetFullPath(file.Key, set.Workspace!)
            where !Holds(path, file.Value)
            select $"the 'project_files' of '{subject.Name}' are not written into your own project; "
                + (File.Exists(path) ? $"put that text into {path}" : $"create {path} with that text")
                + ", or remove the key"
        ).Distinct();

    private static bool Holds(string path, string text)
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
