using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Blame;

/// <summary>What <c>bisect</c> has found.</summary>
/// <param name="Suspects">The commits that remain in doubt, oldest first.</param>
/// <param name="Whole">The verdict between the two ends that the search followed; null if there was none.</param>
/// <param name="Step">The likeliest commit against its parent.</param>
internal sealed record BisectResult(
    string Reason,
    IReadOnlyList<CommitInfo> Suspects,
    MetricVerdict? Whole = null,
    MetricVerdict? Step = null
)
{
    /// <summary>The one suspect is to blame.</summary>
    public bool IsProved { get; init; }

    /// <summary>The change is real, whoever made it.</summary>
    public bool IsChange => IsProved || Whole is { IsChange: true } or { IsBreakage: true };

    /// <summary>An end could not be measured, or the budget ran out before the ends were told apart.</summary>
    public bool IsUndecided { get; init; }

    /// <summary>What the culprit leaves unexplained, as a ratio, if that is past the threshold.</summary>
    public double? Remainder { get; init; }

    /// <summary>The culprit's work against its parent's, where that names functions.</summary>
    public MetricVerdict? Work { get; init; }

    /// <summary>The whole and the step are verdicts of these comparisons.</summary>
    public IReadOnlyList<PairedComparison> Comparisons { get; init; } = [];

    /// <summary>The folder of the culprit's comparison.</summary>
    public string? Chart { get; init; }
}
