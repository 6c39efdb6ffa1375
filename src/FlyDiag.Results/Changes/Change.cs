using FlyDiag.Results.Model;

namespace FlyDiag.Results.Changes;

/// <summary>A finding as it is reported to the user: one metric of one subject has moved between two commits.</summary>
/// <param name="Verdict">
/// Slower or faster for a confirmed change, unclear for a suspicion, and failed if the cases stopped answering.
/// </param>
/// <param name="Verdicts">
/// The verdicts from pairs of the two commits. The first is the lead, whose effect is reported as the change's size.
/// </param>
internal sealed record Change(
    string Subject,
    string Metric,
    IReadOnlyList<string> Cases,
    Verdict Verdict,
    string Before,
    string After,
    IReadOnlyList<MetricVerdict> Verdicts
)
{
    public bool Gated => Lead.Gated;

    public Estimate? Ratio => Lead.Ratio;

    /// <summary>Whether the head was the working tree of <see cref="After"/>, with uncommitted changes.</summary>
    public bool Uncommitted { get; init; }

    /// <summary>The commit whose comparison with its own parent confirms the change, or null.</summary>
    public string? Culprit { get; init; }

    public string? CulpritTitle { get; init; }

    /// <summary>The likeliest commit, if no culprit is confirmed.</summary>
    public string? Suspect { get; init; }

    public string? SuspectTitle { get; init; }

    /// <summary>
    /// If this change is a part of a larger one, the wider range in which the larger one was first seen.
    /// </summary>
    public CommitRange? FoundIn { get; init; }

    /// <summary>Whether the range contains a commit that the configuration accepts as a deliberate slowdown.</summary>
    public bool Accepted { get; init; }

    /// <summary>The functions whose time grew, according to profiles of the culprit and its parent.</summary>
    public IReadOnlyList<FunctionGrowth>? Grew { get; init; }

    /// <summary>The path of those profiles' flame graph, relative to the reports folder.</summary>
    public string? FlameGraph { get; init; }

    internal MetricVerdict Lead => Verdicts[0];

    /// <summary>
    /// The range in which the change was first seen. Its ends have runs, so they have a place in the history.
    /// </summary>
    internal CommitRange Range => FoundIn ?? new CommitRange(Before, After);

    internal bool IsConfirmed => Verdict is Verdict.Slower or Verdict.Faster;

    internal bool IsRegression => Verdict == Verdict.Slower && Gated && !Accepted;

    /// <summary>The changed metric of each of the change's cases.</summary>
    internal IEnumerable<CaseMetric> Covers => Cases.Select(name => new CaseMetric(new CaseId(Subject, name), Metric));

    internal Change CausedBy(CommitInfo commit) =>
        this with
        {
            Culprit = commit.Id,
            CulpritTitle = commit.Title,
            Suspect = null,
            SuspectTitle = null,
        };

    internal Change Suspecting(CommitInfo commit) => this with { Suspect = commit.Id, SuspectTitle = commit.Title };
}

internal sealed record CommitRange(string Before, string After);
