using System.Text.Json.Serialization;

namespace FlyDiag.Results.Model;

/// <summary>
/// What a run measured of one subject on one case. Only a result whose status is <see cref="CaseStatus.Ok"/> has times.
/// </summary>
public sealed partial record CaseResult
{
    public required string Subject { get; init; }

    /// <summary>
    /// The case's name: <c>LANGUAGE/SHAPE/LINES/SCENARIO</c>, <c>PATH/SCENARIO</c>, or an imported benchmark's name.
    /// </summary>
    public required string Case { get; init; }

    /// <summary>
    /// A hash of the case's input and settings. Results with different fingerprints never share a series.
    /// </summary>
    public required string Fingerprint { get; init; }

    public required CaseStatus Status { get; init; }

    /// <summary>The reason why the case failed.</summary>
    public string? Detail { get; init; }

    public string? StderrTail { get; init; }

    public string? Language { get; init; }

    /// <summary>The shape of the corpus file, or null for a user's file.</summary>
    public string? Shape { get; init; }

    public int? Lines { get; init; }

    public string? Scenario { get; init; }

    /// <summary>The number of samples behind the estimates, without the warm-up.</summary>
    public int SampleCount { get; init; }

    /// <summary>Whether the times were still falling when the warm-up reached its limit.</summary>
    public bool Unsettled { get; init; }

    public IReadOnlyList<Flag> Flags { get; init; } = [];

    /// <summary>
    /// The version of the method by which the times were taken, or null for the first version. Change detection does
    /// not look for a step between results with different methods.
    /// </summary>
    public int? Method { get; init; }

    /// <summary>
    /// The time to the marker's diagnostic. It is null for an imported benchmark that has only one time.
    /// </summary>
    public Estimate? FirstMs { get; init; }

    public Estimate? TotalMs { get; init; }

    /// <summary>
    /// The longest time for which an error that the edit did not touch was missing, or null if the file has no such
    /// error.
    /// </summary>
    public Estimate? BlankMs { get; init; }

    /// <summary>The process tree's mean CPU time per sample.</summary>
    public double? CpuMs { get; init; }

    public long? PeakMemoryBytes { get; init; }

    /// <summary>
    /// The value of every metric that was measured, by name. It is null in older runs, and for an import without
    /// counts.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, Estimate>? Metrics { get; init; }

    /// <summary>
    /// The name of the counter, with its runtime's version. Counts are comparable only if this is equal.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Counter { get; init; }

    /// <summary>The reason why the result has no counts, although they were requested.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Uncounted { get; init; }

    /// <summary>
    /// Whether only work was measured. If so, a status of ok does not mean that the result has times.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Untimed { get; init; }

    /// <summary>
    /// Whether the status is a failure. An unsupported scenario is not a failure. A case that is unsupported because it
    /// cannot be counted, when counts alone were requested, is a failure.
    /// </summary>
    internal bool IsFailure => Status != CaseStatus.Ok && (Status != CaseStatus.Unsupported || Uncounted is not null);

    /// <summary>The medians of what the subject reported about its passes.</summary>
    public Attribution? Attribution { get; init; }

    /// <summary>The lists of diagnostics that were published during the sample with the median total time.</summary>
    public IReadOnlyList<TimelinePoint> Timeline { get; init; } = [];

    /// <summary>
    /// The keystrokes and diagnostics of the sample with the median total time, in the scenario <c>type</c>.
    /// </summary>
    public Burst? Burst { get; init; }

    /// <summary>The samples, which are stored in samples.csv. The list is empty if only run.json was read.</summary>
    [JsonIgnore]
    public IReadOnlyList<Sample> Samples { get; init; } = [];
}
