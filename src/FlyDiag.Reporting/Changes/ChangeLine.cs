using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Changes;

/// <summary>One change, as a line of the terminal, the Markdown or a page.</summary>
/// <param name="Mark">It is the change's verdict that most needs attention.</param>
/// <param name="Twins">These metrics are the same measurement, as the first time is when a server sends one list.</param>
internal sealed record ChangeLine(ChangeMark Mark, IReadOnlyList<string> Twins)
{
    /// <summary>Gives "server on a.py/edit and 3 more", or the like.</summary>
    public string Where =>
        Wording.AndMore(
            VerdictWording.Where(Mark.Verdict),
            Mark.Verdict.Case is null ? 0 : Mark.Change.Cases.Count - 1
        );

    public string Text => $"{Where}: {Joined(Figures, Mark.Verdict.Detail, ChangeWording.Blame(Mark.Change))}";

    private string? Figures =>
        Mark.Verdict.Effect is null
            ? null
            : VerdictWording.Full(Mark.Verdict) + string.Concat(Twins.Select(name => $", as is {name}"));

    public static List<ChangeLine> Of(IEnumerable<Change> changes) =>
        Of(changes.SelectMany(change => ChangeMark.Of(change)));

    /// <summary>The gravest comes first. A metric that has only moved with another is left out.</summary>
    public static List<ChangeLine> Of(IEnumerable<ChangeMark> marks)
    {
        var leads = marks.GroupBy(mark => mark.Change).Select(ofChange => ofChange.MinBy(mark => mark.State)!).ToList();
        return
        [
            .. leads
                .Where(mark => !leads.Exists(leader => OnlyFollows(mark, leader)))
                .OrderBy(mark => MetricCatalog.PlaceOf(mark.Verdict.Metric))
                .GroupBy(MeasurementOf, (_, alike) =>
                    new ChangeLine(alike.Last(), [.. alike.SkipLast(1).Select(twin => twin.Verdict.Metric)])
                )
                .OrderBy(line => (line.Mark.Verdict.Severity, line.Mark.State)),
        ];
    }

    public static string Joined(params string?[] parts) =>
        string.Join("; ", parts.Where(part => !string.IsNullOrEmpty(part)));

    /// <param name="isEarlier">An earlier night has reported it, so the line begins with what has become of it.</param>
    public string AsText(bool isEarlier = false)
    {
        var label = Mark.Change.IsRegression ? "regression" : VerdictWording.Label(Mark.Verdict);
        var opening = isEarlier ? ChangeWording.State(Mark) ?? "still open" : label;
        return $"{Wording.Capitalized(opening)}: {Joined(Text, ChangeWording.Remains(Mark))}";
    }

    private static bool OnlyFollows(ChangeMark mark, ChangeMark leader) =>
        mark.Change.Verdicts.All(verdict => verdict.Follows)
        && (leader.Verdict.Subject, leader.Verdict.Metric, leader.Change.Verdict)
            == (mark.Verdict.Subject, mark.Verdict.Definition.Follows, mark.Change.Verdict);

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
