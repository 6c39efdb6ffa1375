using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Changes;

/// <summary>One change, as a line of the terminal, the Markdown or a page.</summary>
/// <param name="Mark">The verdict of the change that most needs attention.</param>
/// <param name="IdenticalMetrics">
/// The other metrics that have exactly the same figures. For example, <c>first</c> equals <c>total</c> when a server
/// sends only one list of diagnostics.
/// </param>
internal sealed record ChangeLine(ChangeMark Mark, IReadOnlyList<string> IdenticalMetrics)
{
    /// <summary>The subject and the cases, such as "server on a.py/edit and 3 more".</summary>
    public string Where =>
        Wording.AndMore(
            VerdictWording.Where(Mark.Verdict),
            Mark.Verdict.Case is null ? 0 : Mark.Change.Cases.Count - 1
        );

    public string Text => $"{Where}: {Joined(Figures, Mark.Verdict.Detail, ChangeWording.Blame(Mark.Change))}";

    /// <summary>The metrics and their figures, such as "first and total 100 → 150 ms (+50%)".</summary>
    private string? Figures =>
        Mark.Verdict.Effect is null ? null : Wording.List(IdenticalMetrics.Append(VerdictWording.Full(Mark.Verdict)));

    public static List<ChangeLine> Of(IEnumerable<Change> changes) =>
        Of(changes.SelectMany(change => ChangeMark.Of(change)));

    /// <summary>
    /// Returns a line for each change, the most serious first. A metric that only moved along with another one is left
    /// out, and metrics with the same figures share a line.
    /// </summary>
    public static List<ChangeLine> Of(IEnumerable<ChangeMark> marks)
    {
        var leads = marks
            .GroupBy(mark => mark.Change)
            .Select(changeMarks => changeMarks.MinBy(mark => mark.State)!)
            .ToList();
        return
        [
            .. leads
                .Where(mark => !leads.Exists(leader => OnlyFollows(mark, leader)))
                .OrderBy(mark => MetricCatalog.PositionOf(mark.Verdict.Metric))
                .GroupBy(MeasurementOf, (_, twins) =>
                    new ChangeLine(twins.Last(), [.. twins.SkipLast(1).Select(twin => twin.Verdict.Metric)])
                )
                .OrderBy(line => (line.Mark.Verdict.Severity, line.Mark.State)),
        ];
    }

    /// <summary>Joins the parts that are not empty with semicolons.</summary>
    public static string Joined(params string?[] parts) =>
        string.Join("; ", parts.Where(part => !string.IsNullOrEmpty(part)));

    /// <param name="isEarlier">
    /// Whether an earlier night reported the change. If so, the line begins with the change's present state.
    /// </param>
    public string AsText(bool isEarlier = false)
    {
        var label = Mark.Change.IsRegression ? "regression" : VerdictWording.Label(Mark.Verdict);
        var opening = isEarlier ? ChangeWording.State(Mark) ?? "still open" : label;
        return $"{Wording.Capitalized(opening)}: {Joined(Text, ChangeWording.Remains(Mark))}";
    }

    /// <summary>
    /// Returns whether a change merely follows from the leader's, which moved the same way in the same subject.
    /// </summary>
    private static bool OnlyFollows(ChangeMark mark, ChangeMark leader) =>
        mark.Change.Verdicts.All(verdict => verdict.Follows)
        && (leader.Verdict.Subject, leader.Verdict.Metric, leader.Change.Verdict)
            == (mark.Verdict.Subject, mark.Verdict.Definition.Follows, mark.Change.Verdict);

    /// <summary>Returns a key that is equal for changes that differ only in the name of the metric.</summary>
    private static object MeasurementOf(ChangeMark mark)
    {
        var (change, verdict, state) = mark;
        return (
            change.Before,
            change.After,
            change.Cases.Count,
            state,
            verdict.Subject,
            verdict.Case,
            verdict.Severity,
            verdict.Base,
            verdict.Effect
        );
    }
}
