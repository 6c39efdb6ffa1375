using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Warns about a user's file that has many errors, because a server does different work on such a file than on correct
/// code.
/// </summary>
internal static class ExistingErrors
{
    /// <summary>
    /// The number of errors that earns a warning. Work in progress has only a few, whereas a missing project or library
    /// causes one at each use of a name.
    /// </summary>
    private const int ManyErrors = 10;

    private const int LongestQuote = 80;

    /// <summary>Returns the warning, or null if the file has only a few errors.</summary>
    /// <param name="errors">The errors that the file has without the edit.</param>
    public static string? WarningFor(Subject subject, Document document, IReadOnlyList<Diagnostic> errors)
    {
        if (errors.Count < ManyErrors)
        {
            return null;
        }

        var first = errors.MinBy(error => (error.Line, error.Character))!.Message.Trim().Split('\n')[0].TrimEnd();
        var quote = first.Length > LongestQuote ? first[..LongestQuote] + "…" : first;
        return $"{Path.GetFileName(document.Path)} has {errors.Count} errors before the edit, such as \"{quote}\", "
            + $"so its times may not be those of working code; {Remedy(subject)}";
    }

    private static string Remedy(Subject subject) =>
        subject switch
        {
            { IsReferenceCompiler: true, Language: "kotlin" } =>
                "give the subject all the file's sources as 'project', and its libraries as 'classpath'",
            { IsReferenceCompiler: true } => "give the subject the file's 'project', and check that it builds",
            _ => "install the project's dependencies, and check the file's 'root' and the subject's 'settings'",
        };
}
