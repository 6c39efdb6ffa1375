using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Blame;

/// <summary>What <c>bisect</c> has found.</summary>
/// <param name="Suspects">The commits that remain as suspects, oldest first.</param>
/// <param name="Whole">
/// The verdict between the two ends that the search followed, or null if there was no search.
/// </param>
/// <param name="Step">The verdict on the likeliest commit against its parent.</param>
internal sealed record BisectResult(
    string Reason,
    IReadOnlyList<CommitInfo> Suspects,
    MetricVerdict? Whole = null,
    MetricVerdict? Step = null
)
{
    /// <summary>Whether the only suspect is confirmed as the culprit.</summary>
    public bool IsProved { get; init; }

    /// <summary>Whether the change is real, even if no culprit was found.</summary>
    public bool IsChange => IsProved || Whole is { IsChange: true } or { IsBreakage: true };

    /// <summary>
    /// Whether an end could not be measured, or the budget ran out before it was clear whether the ends differ.
    /// </summary>
    public bool IsUndecided { get; init; }

    /// <summary>What the culprit leaves unexplained, as a ratio, if that is past the threshold.</summary>
    public double? Remainder { get; init; }

    /// <summary>The verdict on the culprit's work against its parent's, if that verdict names functions.</summary>
    public MetricVerdict? Work { get; init; }

    /// <summary>
    /// The comparisons that were made, including those from which <see cref="Whole"/> and <see cref="Step"/> come.
    /// </summary>
    public IReadOnlyList<PairedComparison> Comparisons { get; init; } = [];

    /// <summary>The folder of the culprit's comparison.</summary>
    public string? Chart { get; init; }
}
