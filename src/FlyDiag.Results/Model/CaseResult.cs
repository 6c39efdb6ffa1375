using System.Text.Json.Serialization;

namespace FlyDiag.Results.Model;

/// <summary>One subject on one case. Only a result whose status is <see cref="CaseStatus.Ok"/> has times.</summary>
public sealed partial record CaseResult
{
    public required string Subject { get; init; }

    /// <summary><c>LANGUAGE/SHAPE/LINES/SCENARIO</c>, <c>PATH/SCENARIO</c>, or an imported benchmark's name.</summary>
    public required string Case { get; init; }

    /// <summary>Of the input and the settings. Results with different fingerprints never share a series.</summary>
    public required string Fingerprint { get; init; }

    public required CaseStatus Status { get; init; }

    /// <summary>Why the case failed.</summary>
    public string? Detail { get; init; }

    public string? StderrTail { get; init; }

    public string? Language { get; init; }

    /// <summary>Null for a user's file.</summary>
    public string? Shape { get; init; }

    public int? Lines { get; init; }

    public string? Scenario { get; init; }

    /// <summary>How many samples the estimates rest on; warm-up is not counted.</summary>
    public int SampleCount { get; init; }

    /// <summary>Times were still falling when the warm-up's allowance ran out.</summary>
    public bool Unsettled { get; init; }

    public IReadOnlyList<Flag> Flags { get; init; } = [];

    /// <summary>
    /// The revision of the way that the times are taken; null for the first. No step is sought across two.
    /// </summary>
    public int? Method { get; init; }

    /// <summary>Null for an imported benchmark that has only one time.</summary>
    public Estimate? FirstMs { get; init; }

    public Estimate? TotalMs { get; init; }

    /// <summary>
    /// The longest that an error which the change did not touch was missing; null if there is no such error.
    /// </summary>
    public Estimate? BlankMs { get; init; }

    /// <summary>The process tree's mean CPU time per sample.</summary>
    public double? CpuMs { get; init; }

    public long? PeakMemoryBytes { get; init; }

    /// <summary>Every metric that the samples give, by name. Null for an import, and in older runs.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, Estimate>? Metrics { get; init; }

    /// <summary>With its runtime's version. Counts compare only under one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Counter { get; init; }

    /// <summary>Why it has no counts, though they were wanted.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Uncounted { get; init; }

    /// <summary>Only work was measured, so the status says nothing of times.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Untimed { get; init; }

    /// <summary>
    /// A scenario that the subject cannot take part in is none; a count that was all that was asked for is.
    /// </summary>
    internal bool IsFailure => Status != CaseStatus.Ok && (Status != CaseStatus.Unsupported || Uncounted is not null);

    /// <summary>Medians of what the subject reported of its passes.</summary>
    public Attribution? Attribution { get; init; }

    /// <summary>The publications of the sample whose total is the median.</summary>
    public IReadOnlyList<TimelinePoint> Timeline { get; init; } = [];

    /// <summary>Of the same sample, in the scenario <c>type</c>.</summary>
    public Burst? Burst { get; init; }

    /// <summary>Kept in samples.csv; empty where only run.json was read.</summary>
    [JsonIgnore]
    public IReadOnlyList<Sample> Samples { get; init; } = [];
}
