using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Comparing;

/// <summary>Measures any two revisions in pairs: real ones, or a simulation's.</summary>
internal interface IRevisionComparer
{
    /// <exception cref="InputException">One of them cannot be checked out.</exception>
    Task<PairedComparison> CompareAsync(
        CommitInfo before,
        CommitInfo after,
        IReadOnlyCollection<CaseMetric> watched,
        ComparisonOptions options,
        CancellationToken cancellation
    );
}
