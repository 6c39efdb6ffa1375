using FlyDiag.Configuration;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// Finds the reason why a subject cannot take part in a group of cases, as far as that is known without starting the
/// subject.
/// </summary>
internal static class Obstacles
{
    public static string? For(SubjectSettings settings, CaseGroup group) =>
        group.Cases[0].Needs switch
        {
            { SavesFiles: true } when settings.Pipeline is not null => "a built-in pipeline does nothing on saving",
            { ChangesDependency: true }
                when settings is { Pipeline: not null } and ({ Project: null } or { IsRoslynPipeline: false }) =>
                "a built-in pipeline sees a second file only in a C# project",
            { ChangesDependency: true } when group.Cases.All(measured => measured.Document.Dependency is null) =>
                group.Workspace is null
                    ? $"the corpus for {settings.Language} has no second file"
                    : "no file has a 'dependency'",
            _ => null,
        };
}
