using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Pages;

/// <summary>The index: one self-contained file, whose script draws a series when it scrolls into view.</summary>
internal static class HistoryPage
{
    private static readonly PageTemplate Template = new("history.html");

    // Joined into one module, since a page opened from disk cannot import another.
    private static readonly string[] Scripts =
    [
        "elements.js",
        "series-chart.js",
        "findings.js",
        "rows.js",
        "history.js",
    ];

    /// <param name="hasPage">Whether a commit's page exists; no other is linked.</param>
    public static string Render(Overview overview, Func<string, bool> hasPage)
    {
        var history = overview.History;
        var commits = history.Commits.Select(commit => Describe(commit, hasPage(commit.Id))).ToList();

        string[] counts =
        [
            Wording.Count(commits.Count, "commit"),
            $"{Wording.Exact(history.Series.Count)} series",
            Wording.Count(history.Machines.Count, "machine"),
        ];
        return Template.Render(
            new
            {
                Summary = string.Join(", ", counts),
                Newest = commits.LastOrDefault(),
                Commits = Enumerable.Reverse(commits).ToList(),
                Comparisons = overview.Comparisons.Select(ComparisonEntry.Of).ToList(),
                Data = new HistoryData(history, overview.Chains, overview.Styles).ToJson(commits, overview.Changes),
                HistoryCss = Embedded.Text("history.css"),
                Script = string.Concat(Scripts.Select(Embedded.Text)),
            }
        );
    }

    private static CommitEntry Describe(CommitInfo commit, bool hasPage) =>
        new(
            commit.Name,
            commit.Title,
            commit.Date is { } date ? Wording.Time(date) : "",
            commit.Dirty,
            hasPage ? $"commits/{commit.Id}/index.html" : null,
            RemoteLinks.Commit(commit)
        )
        {
            IsLabel = AxisLabels.IsLabel(commit),
        };
}

/// <summary>A commit as the index shows it.</summary>
internal sealed record CommitEntry(string Name, string Title, string Date, bool Dirty, string? Page, string? Diff)
{
    /// <summary>Its name says more than its date does.</summary>
    public bool IsLabel { get; init; }
}
