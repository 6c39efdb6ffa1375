using System.Text.Json.Serialization;
using FlyDiag.Results.Changes;

namespace FlyDiag.Results.Model;

/// <summary>
/// The form in which a <see cref="PairedComparison"/> is stored and printed. Beside the verdicts, it has the three
/// lists of the oldest format: <c>Results</c>, <c>Overall</c> and <c>Resources</c>.
/// </summary>
/// <param name="Threshold">The smallest change that matters, as a fraction.</param>
public sealed record Comparison(
    CommitInfo Base,
    CommitInfo Head,
    double Threshold,
    IReadOnlyList<ComparisonResult> Results
)
{
    public IReadOnlyList<OverallResult> Overall { get; init; } = [];

    public IReadOnlyList<ResourceResult> Resources { get; init; } = [];

    /// <summary>
    /// The verdicts on all metrics. It is null in an older file, and in a comparison that a caller of the library has
    /// created.
    /// </summary>
    [JsonInclude]
    internal IReadOnlyList<MetricVerdict>? Verdicts { get; init; }

    [JsonInclude]
    internal IReadOnlyList<string> Warnings { get; init; } = [];

    [JsonInclude]
    internal IReadOnlyList<string> Notes { get; init; } = [];

    [JsonInclude]
    internal IReadOnlyList<PassPart> Breakdown { get; init; } = [];

    [JsonInclude]
    internal IReadOnlyList<OlderBuild> OlderBuilds { get; init; } = [];

    [JsonInclude]
    internal bool Partial { get; init; }

    [JsonInclude]
    internal MachineInfo? Machine { get; init; }
}

/// <summary>
/// The verdict on the first or the total time of one subject on one case. A failed result has no figures.
/// </summary>
public sealed record ComparisonResult(string Subject, string Case, Metric Metric, Verdict Verdict)
{
    /// <summary>The head's time divided by the base's, estimated from pairs.</summary>
    public Estimate? Ratio { get; init; }

    public Estimate? BaseMs { get; init; }

    public Estimate? HeadMs { get; init; }

    public int Pairs { get; init; }

    public int Launches { get; init; }

    /// <summary>Whether the verdict is unclear, but the estimate is slower by more than the threshold.</summary>
    public bool LeansSlower { get; init; }

    public CaseStatus BaseStatus { get; init; }

    public CaseStatus HeadStatus { get; init; }

    /// <summary>The flags of both sides.</summary>
    public IReadOnlyList<Flag> Flags { get; init; } = [];

    public Estimate? BaseBlankMs { get; init; }

    public Estimate? HeadBlankMs { get; init; }

    /// <summary>The reason for a failure, or the phase or analyzer that changed.</summary>
    public string? Detail { get; init; }

    public string? StderrTail { get; init; }

    internal CaseId Id => new(Subject, Case);
}
