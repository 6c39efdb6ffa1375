using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Warns of a user's file that is full of errors, since a server does other work on it than on sound code.</summary>
internal static class ExistingErrors
{
    /// <summary>Work in progress has a few errors. A missing project or library causes one at each use of a name.</summary>
    private const int Many = 10;

    private const int LongestQuote = 80;

    /// <summary>Gives null unless there are many.</summary>
    /// <param name="errors">The errors that the file has without the edit.</param>
    public static string? WarningFor(Subject subject, Document document, IReadOnlyList<Diagnostic> errors)
    {
        if (errors.Count < Many)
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
