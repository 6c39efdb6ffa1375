using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Pages;

/// <summary>
/// A stretch of the history: one self-contained file, whose script draws a chart when it scrolls into view.
/// </summary>
internal static class HistoryPage
{
    public static PageTemplate Template { get; } = new("history.html");

    // Joined into one module, since a page opened from disk cannot import another.
    private static readonly string[] Scripts =
    [
        "elements.js",
        "axes.js",
        "series-chart.js",
        "entries.js",
        "cards.js",
        "history.js",
    ];

    /// <param name="number">Of an older stretch, from 1; null for the front page.</param>
    public static string FileName(int? number) => number is null ? "index.html" : $"history-{number}.html";

    /// <summary>The first line of a page that was drawn from this.</summary>
    public static string StampOf(string fingerprint) => $"<!DOCTYPE html><!-- {fingerprint} -->";

    /// <param name="number">Of an older stretch, from 1; null for the front page.</param>
    /// <param name="older">How many older stretches there are.</param>
    /// <param name="hasPage">Whether a commit's page exists; no other is linked.</param>
    public static string Render(
        Overview overview,
        int? number,
        int older,
        string fingerprint,
        Func<string, bool> hasPage
    )
    {
        var (site, isFront) = (overview.Site, number is null);
        var commits = overview.History.Commits.Select(commit => Describe(commit, hasPage(commit.Id))).ToList();
        var before = (number ?? older + 1) - 1;
        return Template.Render(
            new
            {
                Stamp = StampOf(fingerprint),
                IsFront = isFront,
                Older = before > 0 ? FileName(before) : null,
                Newer = isFront ? null : FileName(number < older ? number + 1 : null),
                Count = Wording.Count(commits.Count, "commit"),
                Newest = commits.LastOrDefault(),
                Answer = isFront && overview.Commits.Count > 0 ? NewestCommit.Of(site, overview.Commits[^1]) : null,
                Commits = Enumerable.Reverse(commits).ToList(),
                Comparisons = (isFront ? site.Comparisons : overview.Comparisons).Select(ComparisonEntry.Of).ToList(),
                Data = commits.Count > 1 ? new HistoryData(overview).ToJson(commits, isFront, hasPage) : null,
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
