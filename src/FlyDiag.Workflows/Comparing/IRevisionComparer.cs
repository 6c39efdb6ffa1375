using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Comparing;

/// <summary>Measures any two revisions in pairs. The simulation has an implementation of its own.</summary>
internal interface IRevisionComparer
{
    /// <exception cref="InputException">One of the revisions cannot be checked out.</exception>
    Task<PairedComparison> CompareAsync(
        CommitInfo before,
        CommitInfo after,
        IReadOnlyCollection<CaseMetric> watched,
        ComparisonOptions options,
        CancellationToken cancellation
    );
}
