using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows;

/// <summary>How a workflow tells what it is doing while it runs. What it found is its return value.</summary>
internal interface IProgressListener
{
    /// <summary>Takes what build commands print.</summary>
    Stream BuildOutput { get; }

    void Note(string text);

    void Warn(string text);

    /// <summary>Runs <paramref name="sampling"/>, which says before each case how far it is.</summary>
    Task FollowAsync(Func<Action<SamplingStep>, Task> sampling);

    /// <summary>A run is finished, and the workflow goes on.</summary>
    void Measured(Run run);

    /// <summary>A comparison is finished, and the workflow goes on.</summary>
    void Compared(PairedComparison comparison);
}

/// <param name="Done">The estimated share of the work that came before this step, from 0 to 1.</param>
internal sealed record SamplingStep(string Description, double Done);
