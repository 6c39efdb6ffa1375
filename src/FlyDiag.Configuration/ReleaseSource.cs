using System.Text.RegularExpressions;
using FlyDiag.Results;

namespace FlyDiag.Configuration;

internal enum PackageKind
{
    Npm,
    NuGetTool,
    NuGetAnalyzers,

    /// <summary>The configuration has the versions, and the command that installs one.</summary>
    Listed,
}

/// <summary>Where a subject's published versions come from.</summary>
/// <param name="Name">The package's or, for listed versions, the subject's.</param>
internal sealed partial record ReleaseSource(PackageKind Kind, string Name)
{
    /// <summary>Oldest first.</summary>
    public IReadOnlyList<string> Versions { get; init; } = [];

    public IReadOnlyList<string> Install { get; init; } = [];

    /// <summary>Equal for two that install the same.</summary>
    public string Identity => Fingerprints.Of(ResultJson.NameOf(Kind), Kind == PackageKind.Listed ? Install : [Name]);

    /// <summary>Null for a subject that has none.</summary>
    public static ReleaseSource? Read(TomlSection subject, string subjectName, SubjectSettings settings)
    {
        if (subject.Text("package") is not { } package)
        {
            return subject.Has("versions") || subject.Has("install") ? ReadListed(subject, subjectName) : null;
        }

        if (subject.Has("versions") || subject.Has("install"))
        {
            throw subject.Mistake("package", "a subject has either a 'package', or 'versions' with 'install'");
        }

        return (package.Split(':', 2), settings.Pipeline) switch
        {
            (["npm", var name], null) when NpmName().IsMatch(name) => new(PackageKind.Npm, name),
            (["nuget", var name], null) when NuGetName().IsMatch(name) => new(PackageKind.NuGetTool, name),
            (["nuget", var name], _) when NuGetName().IsMatch(name) && settings.Language == BuiltInSubjects.CSharp =>
                new(PackageKind.NuGetAnalyzers, name),
            (_, null) => throw subject.Mistake(
                "package",
                "'package' must be npm:NAME or nuget:NAME, without a version"
            ),
            _ => throw subject.Mistake("package", "beside 'pipeline', 'package' must be nuget:NAME, with C# analyzers"),
        };
    }

    private static ReleaseSource ReadListed(TomlSection subject, string name)
    {
        var versions = subject.Texts("versions") ?? throw subject.Missing("versions");
        var install = subject.Texts("install") ?? throw subject.Missing("install");
        return versions.Count == 0
            || versions.Any(string.IsNullOrWhiteSpace)
            || versions.Distinct().Count() < versions.Count
                ? throw subject.Mistake("versions", "'versions' must list each version once, oldest first")
            : install is not [{ Length: > 0 }, ..]
            || !install.Any(part => part.Contains("{version}", StringComparison.Ordinal))
                ? throw subject.Mistake("install", "'install' must begin with a program, and hold {version}")
            : new ReleaseSource(PackageKind.Listed, name) { Versions = versions, Install = install };
    }

    [GeneratedRegex(@"\A(@[A-Za-z0-9][A-Za-z0-9._~-]*/)?[A-Za-z0-9][A-Za-z0-9._~-]*\z")]
    private static partial Regex NpmName();

    [GeneratedRegex(@"\A[A-Za-z0-9_][A-Za-z0-9._-]*\z")]
    private static partial Regex NuGetName();
}
