using FlyDiag.Configuration;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;

namespace FlyDiag.Workflows.Revisions;

/// <summary>Runs each of a revision's build commands once.</summary>
/// <param name="tree">Null for the user's checkout.</param>
internal sealed class RevisionBuilds(string root, WorkTree? tree, IProgressListener progress)
{
    private readonly Dictionary<string, SubjectFailure?> outcomes = [];

    /// <summary>
    /// A work tree remembers a build that succeeded. One that failed is tried again next time, as the cause may have
    /// been the network.
    /// </summary>
    public async Task<SubjectFailure?> RunOnceAsync(
        string[] command,
        SubjectSettings settings,
        CancellationToken cancellation
    )
    {
        var step = string.Join('\n', [.. command, .. settings.Environment.Select(variable => variable.ToString())]);
        if (!outcomes.ContainsKey(step) && tree?.IsDone(step) != true)
        {
            progress.Note($"Building {settings.Name} in {root}");
            outcomes[step] = await BuildStep.RunAsync(
                command,
                root,
                settings.Environment,
                progress.BuildOutput,
                cancellation
            );
            if (outcomes[step] is null && tree is not null)
            {
                await tree.MarkDoneAsync(step, cancellation);
            }
        }

        return outcomes.GetValueOrDefault(step);
    }
}
