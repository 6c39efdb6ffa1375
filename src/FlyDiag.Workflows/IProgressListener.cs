using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows;

/// <summary>Receives a workflow's progress while it runs. The workflow's findings are in its return value.</summary>
internal interface IProgressListener
{
    /// <summary>The stream that receives the output of build commands.</summary>
    Stream BuildOutput { get; }

    void Note(string text);

    void Warn(string text);

    /// <summary>Runs <paramref name="sampling"/> and shows its progress, which it reports before each case.</summary>
    Task FollowAsync(Func<Action<SamplingStep>, Task> sampling);

    /// <summary>Reports a run that has finished while the workflow still has more to do.</summary>
    void Measured(Run run);

    /// <summary>Reports a comparison that has finished while the workflow still has more to do.</summary>
    void Compared(PairedComparison comparison);
}

/// <summary>The step that sampling is about to take.</summary>
/// <param name="Done">The estimated share of the work that came before this step, from 0 to 1.</param>
internal sealed record SamplingStep(string Description, double Done);
