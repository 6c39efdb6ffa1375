using FlyDiag.Results;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Revisions;

/// <summary>Fingerprints all that this command gives to a revision's builds, beside its files.</summary>
internal static class BuildRecipe
{
    /// <summary>A shell keeps its own state in these, which differs from one command to the next.</summary>
    private static readonly string[] ShellVariables = ["_", "OLDPWD", "PWD", "SHLVL"];

    /// <summary>Nobody can tell which variables a build or a server reads, so all of them count.</summary>
    public static string InheritedEnvironment { get; } =
        Fingerprints.Of(
            Environment
                .GetEnvironmentVariables()
                .Keys.Cast<string>()
                .Except(ShellVariables)
                .Order(StringComparer.Ordinal)
                .Select(name => $"{name}={Environment.GetEnvironmentVariable(name)}")
        );

    /// <summary>
    /// The subjects' builds count together and in order, since one can overwrite what another has made.
    /// </summary>
    public static string Of(Workload workload)
    {
        var builds = workload
            .Groups.SelectMany(group => group.Subjects)
            .Where(subject => subject.Build is not null || subject.IsRoslynPipeline)
            .Select(subject => Fingerprints.Of(subject.Build, subject.IsRoslynPipeline, subject.Environment))
            .Distinct();
        return Fingerprints.Of(builds, InheritedEnvironment);
    }
}
