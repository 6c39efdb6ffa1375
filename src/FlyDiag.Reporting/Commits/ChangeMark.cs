using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting.Commits;

internal enum ChangeState
{
    Open,
    Suspected,
    Accepted,
    Fixed,
    Improvement,
}

/// <summary>One verdict of a change, as a line of a list or a mark on a chart.</summary>
/// <param name="Page">Of its pairs, within the reports folder; null for a suspicion, which has none.</param>
internal sealed record ChangeMark(string? Page, Change Change, MetricVerdict Verdict)
{
    public ChangeState State { get; init; }

    /// <summary>The later change that undid it.</summary>
    public Change? FixedBy { get; init; }

    public bool IsSlower => Change.Verdict != Results.Model.Verdict.Faster;

    /// <summary>Its own, or all those of its change.</summary>
    public IReadOnlyList<string> Cases => Verdict.Case is { } name ? [name] : Change.Cases;

    /// <summary>The logarithm of its ratio, without the sign.</summary>
    public double Size => Math.Abs(Math.Log(Verdict.Effect!.Median));

    public static string PageOf(ChangeSet set) => $"confirmed/{set.Id}/index.html";

    public static IEnumerable<ChangeMark> Of(string? page, Change change) =>
        from verdict in change.Verdicts
        where verdict == change.Lead || (verdict.Case is not null && verdict.IsChange)
        select new ChangeMark(page, change, verdict);

    public bool IsOn(CaseId id, string metric) =>
        (Verdict.Subject, Verdict.Metric) == (id.Subject, metric) && Cases.Contains(id.Case);
}
