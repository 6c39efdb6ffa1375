using FlyDiag.Results.Model;

namespace FlyDiag.Results.Changes;

/// <summary>What a person is told: one metric of one subject has moved between two commits.</summary>
/// <param name="Verdict">Slower or faster; unclear for a suspicion; failed where the cases stopped answering.</param>
/// <param name="Verdicts">From pairs of those two commits. The first gives the size.</param>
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

    /// <summary>The head was the working tree of <see cref="After"/>.</summary>
    public bool Uncommitted { get; init; }

    /// <summary>The commit that is proved to have made it.</summary>
    public string? Culprit { get; init; }

    public string? CulpritTitle { get; init; }

    /// <summary>The likeliest commit, where none is proved.</summary>
    public string? Suspect { get; init; }

    public string? SuspectTitle { get; init; }

    /// <summary>The wider range in which it was first seen, if it is a part of that one's change.</summary>
    public CommitRange? FoundIn { get; init; }

    /// <summary>Its range holds an accepted commit.</summary>
    public bool Accepted { get; init; }

    /// <summary>From profiles of the culprit and its parent.</summary>
    public IReadOnlyList<FunctionGrowth>? Grew { get; init; }

    /// <summary>Their page, within the reports folder.</summary>
    public string? FlameGraph { get; init; }

    internal MetricVerdict Lead => Verdicts[0];

    /// <summary>Between commits that have runs, and so a place in the history.</summary>
    internal CommitRange Range => FoundIn ?? new CommitRange(Before, After);

    internal bool IsConfirmed => Verdict is Verdict.Slower or Verdict.Faster;

    internal bool IsRegression => Verdict == Verdict.Slower && Gated && !Accepted;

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
