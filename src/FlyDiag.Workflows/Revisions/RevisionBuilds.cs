using FlyDiag.Configuration;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Programs;

namespace FlyDiag.Workflows.Revisions;

/// <summary>Runs each of a revision's build commands once.</summary>
/// <param name="tree">The revision's work tree, or null for the user's checkout.</param>
internal sealed class RevisionBuilds(string root, WorkTree? tree, IProgressListener progress)
{
    private readonly Dictionary<string, SubjectFailure?> outcomes = [];

    /// <summary>
    /// Runs a build command unless it has already run, and returns its failure or null. A work tree remembers a
    /// successful build across commands. A failed build is tried again by the next command, since the cause may have
    /// been the network.
    /// </summary>
    public async Task<SubjectFailure?> RunOnceAsync(
        string[] command,
        SubjectSettings settings,
        CancellationToken cancellation
    )
    {
        var step = Fingerprints.Of(command, settings.Environment);
        if (outcomes.ContainsKey(step) || tree?.Record.FinishedSteps.Contains(step) == true)
        {
            return outcomes.GetValueOrDefault(step);
        }

        if (tree is null)
        {
            progress.Note($"Building {settings.Name} in place, in your checkout {root}");
            return outcomes[step] = await RunAsync();
        }

        progress.Note($"Building {settings.Name} in {root}");
        var before = ProgramsOutside(settings);
        tree.BeginStep();
        var failure = await RunAsync();
        if (failure is not null && await tree.TryAddHistoryAsync(cancellation))
        {
            progress.Note("Building again with the whole history, since a build may take its version from there");
            failure = await RunAsync();
        }

        outcomes[step] = failure ?? WroteOutside(ProgramsOutside(settings).Except(before));
        if (outcomes[step] is null)
        {
            tree.FinishStep(step);
        }

        return outcomes[step];

        Task<SubjectFailure?> RunAsync() =>
            BuildStep.RunAsync(command, root, settings.Environment, progress.BuildOutput, cancellation);
    }

    /// <summary>
    /// Returns a failure if the build changed a program outside the revision. After a build such as 'cargo install',
    /// every revision would run the program that was built last.
    /// </summary>
    private static SubjectFailure? WroteOutside(IEnumerable<(string Path, DateTime Written)> changed) =>
        changed.Select(file => file.Path).FirstOrDefault() is { } path
            ? new SubjectFailure(
                CaseStatus.Unbuilt,
                $"'build' writes {path}, which all revisions share; "
                    + "build into the revision's own folder, and start the program from there"
            )
            : null;

    /// <summary>
    /// Returns the command's program and script with their write times, if they lie outside the revision.
    /// </summary>
    private List<(string Path, DateTime Written)> ProgramsOutside(SubjectSettings settings)
    {
        if (settings.Command is not { } words)
        {
            return [];
        }

        var program = ProgramPath.Find(words[0], root, settings.Environment.GetValueOrDefault("PATH"));
        return
        [
            .. from word in new[] { program, CommandWords.ScriptOf(words) }.OfType<string>()
            let path = Path.GetFullPath(word, root)
            where Folders.RelativePathIfInside(root, path) is null && File.Exists(path)
            select (path, File.GetLastWriteTimeUtc(Folders.ResolveLinks(path))),
        ];
    }
}
