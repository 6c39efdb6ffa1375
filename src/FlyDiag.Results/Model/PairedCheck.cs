namespace FlyDiag.Results.Model;

internal readonly record struct CaseId(string Subject, string Case)
{
    public override string ToString() => $"{Subject} on {Case}";
}

/// <summary>The commit that a case is measured against next.</summary>
/// <param name="Fingerprint">The case's, when that commit last answered it; null if it never has.</param>
internal sealed record Baseline(string Subject, string Case, string Commit, string? Fingerprint);

/// <summary>One commit measured against its baselines. Stored once and never changed.</summary>
internal sealed record PairedCheck
{
    public const int CurrentFormatVersion = 1;

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    public required DateTimeOffset Started { get; init; }

    public required CommitInfo Commit { get; init; }

    /// <summary>False for a backfill, which reports no regression and so must not move a night's baseline.</summary>
    public required bool Nightly { get; init; }

    /// <summary>One for each baseline commit.</summary>
    public IReadOnlyList<Comparison> Comparisons { get; init; } = [];

    public IReadOnlyList<Baseline> Baselines { get; init; } = [];
}
