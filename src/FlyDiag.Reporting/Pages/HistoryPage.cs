using FlyDiag.Reporting.Changes;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Pages;

/// <summary>
/// Renders the page of one stretch of the history. The page is a self-contained file, whose script draws each chart
/// when it scrolls into view.
/// </summary>
internal static class HistoryPage
{
    public static PageTemplate Template { get; } = new("history.html");

    // The scripts are joined into one module, since a page that is opened from disk cannot import other files.
    private static readonly string[] Scripts = ["elements.js", "axes.js", "series-chart.js", "cards.js", "history.js"];

    /// <param name="number">The number of an older stretch, counted from 1, or null for the front page.</param>
    public static string FileName(int? number) => number is null ? "index.html" : $"history-{number}.html";

    /// <summary>
    /// Returns the first line of a page, which records the fingerprint of the data that it was drawn from.
    /// </summary>
    public static string StampOf(string fingerprint) => $"<!DOCTYPE html><!-- {fingerprint} -->";

    /// <param name="number">The number of an older stretch, counted from 1, or null for the front page.</param>
    /// <param name="older">The number of stretches besides the front page's.</param>
    /// <param name="hasPage">Returns whether a commit's page exists. Only existing pages are linked.</param>
    public static string Render(
        HistoryStretch overview,
        int? number,
        int older,
        string fingerprint,
        Func<string, bool> hasPage
    )
    {
        var (site, isFront) = (overview.Site, number is null);
        var lines = new HistoryLines(overview);
        var commits = lines.Commits.Select(commit => CommitEntry.Of(commit, hasPage)).ToList();
        var groups = ChangeGroup.Of(site.Changes.Marks, site.Index.PositionOf);
        var answer = isFront && commits.Count > 1 ? HistoryAnswer.Of(overview, lines, groups) : null;

        // The front page also lists what still needs attention, however old.
        var shownGroups = groups.FindAll(group =>
            lines.PlaceOf(site.CommitOf(group.Lead.Change.Range.After)) is not null
            || (isFront && group.Unresolved.Any())
        );
        var (stopped, steps) = (Unpaired(isStopped: true), Unpaired(isStopped: false));
        var isOfReleases = lines.Commits.Any(commit => commit.Version is not null);
        var previousNumber = (number ?? older + 1) - 1;
        return Template.Render(
            new
            {
                Stamp = StampOf(fingerprint),
                Older = previousNumber > 0 ? FileName(previousNumber) : null,
                Newer = isFront ? null : FileName(number < older ? number + 1 : null),
                Count = Wording.Count(commits.Count, isOfReleases ? "release" : "commit"),
                Newest = commits.LastOrDefault(),
                Answer = answer is null ? null : new { answer.Heading, answer.Remarks },
                Table = isFront && overview.Commits.Count > 0
                    ? NewestCommit.Of(site, overview.Commits[^1], withChart: answer is null)
                    : null,
                Open = ChangeBox.Render([.. Boxes(group => group.Unresolved.Any()), .. stopped]),
                Closed = ChangeBox.Render(
                    Boxes(group => !group.Unresolved.Any() && group.Lead.State != ChangeState.Improvement)
                ),
                Improvements = ChangeBox.Render(Boxes(group => group.Lead.State == ChangeState.Improvement)),
                Unconfirmed = ChangeBox.Render(steps),
                Commits = Enumerable.Reverse(commits).ToList(),
                Comparisons = (isFront ? site.Comparisons : overview.Comparisons).Select(ComparisonEntry.Of).ToList(),
                Data = commits.Count > 1 ? new HistoryData(overview, lines, hasPage).ToJson(answer?.Line) : null,
                HistoryCss = EmbeddedFiles.Text("history.css"),
                Script = string.Concat(Scripts.Select(EmbeddedFiles.Text)),
            }
        );

        List<ChangeBox> Boxes(Func<ChangeGroup, bool> belongs) =>
            [.. shownGroups.Where(belongs).Select(group => ChangeBox.Of(group, site, hasPage))];

        List<ChangeBox> Unpaired(bool isStopped) =>
            [
                .. overview
                    .UnsettledAnomalies.Where(anomaly => (anomaly.Ratio is null) == isStopped)
                    .OrderByDescending(anomaly => lines.PlaceOf(anomaly.After))
                    .GroupBy(anomaly => (anomaly.Before.Id, anomaly.After.Id, anomaly.IsRegression))
                    .Select(anomalies => ChangeBox.Of([.. anomalies], overview.History, hasPage)),
            ];
    }
}
