using FlyDiag.Results;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// Fingerprints every input of a revision's builds other than the revision's files: the build commands and the
/// environment. An earlier build is reused only if its recipe is the same.
/// </summary>
internal static class BuildRecipe
{
    /// <summary>
    /// The variables in which a shell keeps its own state. They are ignored, since they differ from one command to the
    /// next.
    /// </summary>
    private static readonly string[] ShellVariables = ["_", "OLDPWD", "PWD", "SHLVL"];

    /// <summary>
    /// The fingerprint of the environment variables. It covers all of them, since there is no way to know which ones a
    /// build or a server reads.
    /// </summary>
    public static string InheritedEnvironment =>
        Fingerprints.Of(
            Environment
                .GetEnvironmentVariables()
                .Keys.Cast<string>()
                .Except(ShellVariables)
                .Order(StringComparer.Ordinal)
                .Select(name => $"{name}={Environment.GetEnvironmentVariable(name)}")
        );

    /// <summary>
    /// Returns the recipe of a workload. It covers the builds of all subjects together and in order, since one build
    /// can overwrite what another has made.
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
