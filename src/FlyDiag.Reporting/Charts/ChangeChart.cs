using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using ScottPlot;

namespace FlyDiag.Reporting.Charts;

/// <summary>
/// The chart in the opening of a commit's page. It shows the cases that moved most, each as a line from its time at the
/// previous commit to its time at this one.
/// </summary>
internal static class ChangeChart
{
    public const string Name = "changes";

    private const int MostCases = 12;

    private static readonly Style BeforeStyle = new(new("#777777"), MarkerShape.OpenCircle);

    public static Picture? Draw(CommitContext context, IReadOnlyList<CaseChange> changes, SubjectStyles styles)
    {
        if (changes.Count == 0 || context.Previous is null)
        {
            return null;
        }

        var cases = changes.GroupBy(change => change.Id).ToList();
        var shown = cases.Take(MostCases).ToList();
        var subjects = shown.Select(row => row.Key.Subject).Distinct().ToList();
        var metrics = shown
            .SelectMany(row => row)
            .Select(change => change.Metric)
            .Distinct()
            .OrderBy(metric => MetricCatalog.PositionOf(metric.Name))
            .ToList();
        var layout = new RowLayout<IGrouping<CaseId, CaseChange>>(shown, row =>
            subjects.Count == 1 ? row.Key.Case : $"{row.Key.Subject} · {row.Key.Case}"
        );
        var panels = layout.Panels(
            metrics,
            metric => metric.Title,
            (row, metric) => Value(ChangeIn(row, metric)),
            "time (log scale)"
        );
        var scale = Scale.Times(
            shown
                .SelectMany(row => row)
                .SelectMany(change => new[] { change.Before, change.After.Low, change.After.High }),
            maxTicks: 3
        );
        foreach (var (panel, metric) in panels.Zip(metrics))
        {
            foreach (var (row, y) in layout.Lines)
            {
                if (ChangeIn(row, metric) is { } change)
                {
                    panel.AddLine(
                        new(scale.At(change.Before), y),
                        new(scale.At(change.After.Median), y),
                        BeforeStyle.Color,
                        1
                    );
                    panel.AddMarker(scale.At(change.Before), y, BeforeStyle);
                }
            }

            layout.AddEstimates(panel, scale, row => ChangeIn(row, metric)?.After, row => styles.Of(row.Key.Subject));
        }

        var note =
            "Medians before and after. A “?” marks a difference that no paired comparison has decided; a busy "
            + "machine makes those too."
            + (cases.Count > shown.Count ? $" These are the {MostCases} largest of {cases.Count}." : "");
        using var figure = new ChartFigure(
            CaseChange.Summarize(changes, context.Previous!),
            note,
            [("before", BeforeStyle), .. subjects.Select(subject => (subject, styles.Of(subject)))],
            panels
        );
        return figure.Draw($"Before: {Wording.Name(context.Previous)}. After: {Wording.Name(context.Commit)}.");
    }

    private static CaseChange? ChangeIn(IEnumerable<CaseChange> row, MetricDefinition metric) =>
        row.FirstOrDefault(change => change.Metric == metric);

    private static string Value(CaseChange? change)
    {
        if (change is null)
        {
            return "";
        }

        var isUndecided = change.Paired?.Verdict is null or Verdict.Unclear;
        return $"{Wording.Change(change.Ratio)}{(isUndecided ? "?" : "")}, "
            + $"{Wording.FromTo(change.Before, change.After.Median)}";
    }
}
