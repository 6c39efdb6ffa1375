using System.Text.Json.Serialization;
using FlyDiag.Results.Changes;

namespace FlyDiag.Results.Model;

/// <summary>A <see cref="PairedComparison"/> as it is stored and printed, with the lists of the first format.</summary>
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

    /// <summary>Every metric's; null in an older file, and in a comparison that a caller has made.</summary>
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

/// <summary>One metric of one subject on one case. A failed result has no figures.</summary>
public sealed record ComparisonResult(string Subject, string Case, Metric Metric, Verdict Verdict)
{
    /// <summary>Head over base, from pairs.</summary>
    public Estimate? Ratio { get; init; }

    public Estimate? BaseMs { get; init; }

    public Estimate? HeadMs { get; init; }

    public int Pairs { get; init; }

    public int Launches { get; init; }

    /// <summary>It is unclear, and the estimate is past the threshold.</summary>
    public bool LeansSlower { get; init; }

    public CaseStatus BaseStatus { get; init; }

    public CaseStatus HeadStatus { get; init; }

    /// <summary>Of either side.</summary>
    public IReadOnlyList<Flag> Flags { get; init; } = [];

    public Estimate? BaseBlankMs { get; init; }

    public Estimate? HeadBlankMs { get; init; }

    /// <summary>Why it failed, or which phase or analyzer moved.</summary>
    public string? Detail { get; init; }

    public string? StderrTail { get; init; }

    internal CaseId Id => new(Subject, Case);
}
