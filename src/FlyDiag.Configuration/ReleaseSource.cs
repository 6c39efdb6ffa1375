using System.Text.RegularExpressions;
using FlyDiag.Results;

namespace FlyDiag.Configuration;

internal enum PackageKind
{
    Npm,
    NuGetTool,
    NuGetAnalyzers,

    /// <summary>The configuration lists the versions, and has the command that installs one.</summary>
    Listed,
}

/// <summary>The source of a subject's published versions.</summary>
/// <param name="Name">
/// The name of the package or, if the configuration lists the versions, the name of the subject.
/// </param>
internal sealed partial record ReleaseSource(PackageKind Kind, string Name)
{
    /// <summary>The versions that the configuration lists, oldest first. A package has none here.</summary>
    public IReadOnlyList<string> Versions { get; init; } = [];

    /// <summary>The command that installs a listed version, with <c>{version}</c> as a placeholder.</summary>
    public IReadOnlyList<string> Install { get; init; } = [];

    /// <summary>A hash that is equal for two sources if they install the same thing.</summary>
    public string Identity => Fingerprints.Of(ResultJson.NameOf(Kind), Kind == PackageKind.Listed ? Install : [Name]);

    /// <summary>
    /// Reads the source from a subject's table. Returns null if the subject has no published versions.
    /// </summary>
    public static ReleaseSource? Read(TomlSection subject, string subjectName, SubjectSettings settings)
    {
        if (subject.Text("package") is not { } package)
        {
            return subject.Has("versions") || subject.Has("install") ? ReadListed(subject, subjectName) : null;
        }

        if (subject.Has("versions") || subject.Has("install"))
        {
            throw subject.ErrorAt("package", "a subject has either a 'package', or 'versions' with 'install'");
        }

        return (package.Split(':', 2), settings.Pipeline) switch
        {
            (["npm", var name], null) when NpmName().IsMatch(name) => new(PackageKind.Npm, name),
            (["nuget", var name], null) when NuGetName().IsMatch(name) => new(PackageKind.NuGetTool, name),
            (["nuget", var name], _) when NuGetName().IsMatch(name) && settings.Language == BuiltInSubjects.CSharp =>
                new(PackageKind.NuGetAnalyzers, name),
            (_, null) => throw subject.ErrorAt(
                "package",
                "'package' must be npm:NAME or nuget:NAME, without a version"
            ),
            _ => throw subject.ErrorAt("package", "with 'pipeline', 'package' must be nuget:NAME, with C# analyzers"),
        };
    }

    private static ReleaseSource ReadListed(TomlSection subject, string name)
    {
        var versions = subject.Texts("versions") ?? throw subject.Missing("versions");
        var install = subject.Texts("install") ?? throw subject.Missing("install");
        if (
            versions.Count == 0
            || versions.Any(string.IsNullOrWhiteSpace)
            || versions.Distinct().Count() < versions.Count
        )
        {
            throw subject.ErrorAt("versions", "'versions' must list each version once, oldest first");
        }

        if (
            install is not [{ Length: > 0 }, ..]
            || !install.Any(part => part.Contains("{version}", StringComparison.Ordinal))
        )
        {
            throw subject.ErrorAt("install", "'install' must begin with a program, and hold {version}");
        }

        return new ReleaseSource(PackageKind.Listed, name) { Versions = versions, Install = install };
    }

    [GeneratedRegex(@"\A(@[A-Za-z0-9][A-Za-z0-9._~-]*/)?[A-Za-z0-9][A-Za-z0-9._~-]*\z")]
    private static partial Regex NpmName();

    [GeneratedRegex(@"\A[A-Za-z0-9_][A-Za-z0-9._-]*\z")]
    private static partial Regex NuGetName();
}
