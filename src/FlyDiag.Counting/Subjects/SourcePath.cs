using FlyDiag.Measuring;

namespace FlyDiag.Counting.Subjects;

internal static class SourcePath
{
    /// <summary>Without the folder of the subject's revision, which means nothing to the reader.</summary>
    public static string? Shorten(string? file, Subject subject)
    {
        var root = Path.TrimEndingDirectorySeparator(subject.ReleaseFolder ?? subject.WorkingDirectory);
        return file?.StartsWith(root + Path.DirectorySeparatorChar, StringComparison.Ordinal) == true
            ? file[(root.Length + 1)..]
            : file;
    }
}
