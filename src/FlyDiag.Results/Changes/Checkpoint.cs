using FlyDiag.Results.Model;

namespace FlyDiag.Results.Changes;

/// <summary>
/// One commit measured against its baselines, and where the next goes on from. Stored once and never changed.
/// </summary>
internal sealed record Checkpoint
{
    public const int CurrentFormatVersion = 1;

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    public required DateTimeOffset Started { get; init; }

    public required CommitInfo Commit { get; init; }

    /// <summary>False for a backfill, which reports no regression and so must not move a night's baseline.</summary>
    public required bool Nightly { get; init; }

    /// <summary>All but the suspicions. Null in an older file, whose changes are in a file of rulings.</summary>
    public IReadOnlyList<Change>? Changes { get; init; }

    /// <summary>The commits whose slowdown the configuration excused that night.</summary>
    public IReadOnlyList<string> Accepted { get; init; } = [];

    /// <summary>These compare the commit with those before earlier regressions, to tell what remains of them.</summary>
    public IReadOnlyList<PairedComparison> Rechecks { get; init; } = [];

    /// <summary>One for each baseline commit. From here on is the bulk, which a head lacks.</summary>
    public IReadOnlyList<PairedComparison> Comparisons { get; init; } = [];

    /// <summary>These are the further comparisons that settled a suspicion or replaced an odd reading.</summary>
    public IReadOnlyList<PairedComparison> FollowUps { get; init; } = [];

    public IReadOnlyList<Baseline> Baselines { get; init; } = [];

    public IReadOnlyList<Doubt> Doubts { get; init; } = [];

    internal IEnumerable<PairedComparison> AllComparisons => Comparisons.Concat(FollowUps).Concat(Rechecks);

    /// <summary>Its file, where only the head was read.</summary>
    internal FileInfo? HeadOf { get; init; }

    /// <summary>Its file's name.</summary>
    internal string Id { get; init; } = "";
}

/// <summary>The commit that a case is measured against next.</summary>
/// <param name="Fingerprint">The case's, when that commit last answered it; null if it never has.</param>
internal sealed record Baseline(string Subject, string Case, string Commit, string? Fingerprint)
{
    /// <summary>Null for all the metrics that have no entry of their own.</summary>
    public string? Metric { get; init; }
}

/// <summary>A suspicion, with the pairs that the next night goes on from.</summary>
/// <param name="Fingerprint">Of its cases, whose pairs count only while that stays the same.</param>
/// <param name="Nights">How many have measured it.</param>
internal sealed record Doubt(Change Suspicion, string Fingerprint, int Nights, IReadOnlyList<LaunchPairs> Launches)
{
    internal MetricPairs Pairs => new(Suspicion.Subject, Suspicion.Metric, Launches);
}
