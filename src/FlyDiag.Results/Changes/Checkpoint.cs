using FlyDiag.Results.Model;

namespace FlyDiag.Results.Changes;

/// <summary>
/// The stored record of one night: a commit's comparisons with its baselines, and the baselines and suspicions from
/// which the next night continues. A checkpoint is written once and never changed.
/// </summary>
internal sealed record Checkpoint
{
    public const int CurrentFormatVersion = 1;

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    public required DateTimeOffset Started { get; init; }

    public required CommitInfo Commit { get; init; }

    /// <summary>False for a backfill, which reports no regression and so must not move a night's baseline.</summary>
    public required bool Nightly { get; init; }

    /// <summary>
    /// The changes of the night, without its suspicions. Null in an older file, whose changes are in a file of rulings.
    /// </summary>
    public IReadOnlyList<Change>? Changes { get; init; }

    /// <summary>The commits whose slowdown the configuration excused that night.</summary>
    public IReadOnlyList<string> Accepted { get; init; } = [];

    /// <summary>
    /// The comparisons of this commit with the commits before earlier regressions, which show what remains of those
    /// regressions.
    /// </summary>
    public IReadOnlyList<PairedComparison> Rechecks { get; init; } = [];

    /// <summary>
    /// One comparison for each baseline commit. This property and those after it make up the bulk of the file, and are
    /// empty if only the head of the file was read.
    /// </summary>
    public IReadOnlyList<PairedComparison> Comparisons { get; init; } = [];

    /// <summary>The further comparisons that settled a suspicion or replaced an odd reading.</summary>
    public IReadOnlyList<PairedComparison> FollowUps { get; init; } = [];

    /// <summary>The baselines for the next night.</summary>
    public IReadOnlyList<Baseline> Baselines { get; init; } = [];

    /// <summary>The suspicions that are still open. The stored files call them <c>doubts</c>.</summary>
    public IReadOnlyList<StoredSuspicion> Doubts { get; init; } = [];

    internal IEnumerable<PairedComparison> AllComparisons => Comparisons.Concat(FollowUps).Concat(Rechecks);

    /// <summary>The checkpoint's file if only its head was read, and null if it was read whole.</summary>
    internal FileInfo? PartlyReadFile { get; init; }

    /// <summary>The name of the checkpoint's file, without the extension.</summary>
    internal string Id { get; init; } = "";
}

/// <summary>The commit with which the next night compares a case.</summary>
/// <param name="Fingerprint">The case's fingerprint when that commit last answered it, or null if it never has.</param>
internal sealed record Baseline(string Subject, string Case, string Commit, string? Fingerprint)
{
    /// <summary>
    /// The metric to which this entry applies, or null for all of the case's metrics that have no entry of their own.
    /// </summary>
    public string? Metric { get; init; }
}

/// <summary>A suspicion as a checkpoint stores it, with the pairs to which the next night adds its own.</summary>
/// <param name="Fingerprint">
/// A fingerprint of the suspicion's cases. The stored pairs are used only while it stays the same.
/// </param>
/// <param name="Nights">The number of nights that have measured the suspicion.</param>
internal sealed record StoredSuspicion(
    Change Suspicion,
    string Fingerprint,
    int Nights,
    IReadOnlyList<LaunchPairs> Launches
)
{
    internal MetricPairs Pairs => new(Suspicion.Subject, Suspicion.Metric, Launches);
}
