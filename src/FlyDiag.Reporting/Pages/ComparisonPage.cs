using FlyDiag.Reporting.Changes;
using FlyDiag.Reporting.Comparisons;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;

namespace FlyDiag.Reporting.Pages;

/// <summary>
/// Renders a page of one or more comparisons, each with its charts, its tables and the functions that grew.
/// </summary>
internal static class ComparisonPage
{
    private static readonly PageTemplate Template = new("comparisons.html");

    /// <param name="root">The relative path to the reports folder, or null if the page is not in one.</param>
    public static string Render(string title, string? root, IEnumerable<object> sections, string? remark = null) =>
        Template.Render(
            new
            {
                Title = title,
                Root = root,
                Remark = remark,
                Sections = sections.ToList(),
            }
        );

    /// <summary>Returns the template's model for one comparison.</summary>
    /// <param name="charts">The charts, each with the name of its files in the page's folder.</param>
    /// <param name="changes">
    /// The changes from which the comparison was put together, if it was. They add who is to blame and what the
    /// profiles showed.
    /// </param>
    /// <param name="exists">Returns whether a page of the reports folder exists, and so can be linked.</param>
    public static object Section(
        PairedComparison comparison,
        IEnumerable<(string Name, Picture Picture)> charts,
        IReadOnlyList<Change>? changes = null,
        Func<string, bool>? exists = null
    )
    {
        var view = new ComparisonView(comparison);
        var rowsByIsListed = view.Rows.ToLookup(row => changes is not null || row.IsListed);
        return new
        {
            Base = $"{Wording.Name(comparison.Base)} {comparison.Base.Title}",
            Head = $"{Wording.Name(comparison.Head)} {comparison.Head.Title}",
            Diff = RemoteLinks.Diff(comparison.Base, comparison.Head),
            Culprits = changes?.Select(ChangeWording.Blame).Select(Wording.Capitalized).Distinct().ToList() ?? [],
            IsRegression = comparison.HasRegression,
            Notes = view.Explanations.Concat(view.Notes).ToList(),
            Growths = view
                .Causes.Select(causes => Growth(causes, page: null))
                .Concat(changes?.Where(change => change.Grew is { Count: > 0 }).Select(ProfileOf) ?? [])
                .ToList(),
            Charts = charts
                .Select(chart => new
                {
                    chart.Name,
                    chart.Picture.Title,
                    chart.Picture.Width,
                    chart.Picture.Height,
                })
                .ToList(),
            Tables = rowsByIsListed
                .OrderByDescending(table => table.Key)
                .Select(table => new { IsFolded = !table.Key, Rows = table.Select(RowOf).ToList() })
                .ToList(),
            Breakdowns = view.Breakdowns.ToList(),
        };

        object ProfileOf(Change change) =>
            Growth(FunctionWording.Of(change), change.FlameGraph is { } page && exists!(page) ? page : null);
    }

    private static object Growth(CauseList causes, string? page) =>
        new
        {
            causes.Heading,
            Page = page,
            causes.Lines,
        };

    private static object RowOf(ComparisonRow row) =>
        new
        {
            row.Subject,
            row.Case,
            row.Metric,
            row.Base,
            row.Head,
            Change = VerdictWording.Size(row.MetricVerdict),
            Interval = VerdictWording.Interval(row.MetricVerdict),
            Pairs = row.MetricVerdict.Pairs > 0 ? Wording.Exact(row.MetricVerdict.Pairs) : "",
            Verdict = row.VerdictText,
            Class = VerdictWording.Tone(row.MetricVerdict),
            row.Detail,
        };
}
