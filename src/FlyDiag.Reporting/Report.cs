using System.Collections.Concurrent;
using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Pages;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting;

/// <summary>Draws all the charts and pages of a reports folder from its stored runs and checkpoints.</summary>
public static class Report
{
    /// <summary>
    /// Of the commits that a refresh redraws, this many of the newest get charts by default. A commit's charts take a
    /// hundred times as long to draw as its tables, so the older commits of a long history get tables only.
    /// </summary>
    public const int ChartedCommits = 25;

    public static string IndexPath(RunStore store) => Path.Combine(store.Root, "index.html");

    public static string CommitPagePath(RunStore store, string commitId) => new CommitFolder(store, commitId).PagePath;

    /// <summary>Redraws these commits' charts and pages, and the index.</summary>
    public static void Update(RunStore store, IEnumerable<string> commitIds)
    {
        var site = new Site(store);
        var ids = commitIds.ToHashSet();
        DrawCharted(site, ids, id => new CommitFolder(store, id).Draw(site.Styles, withCharts: true));
        SitePages.Draw(site, all: false, ids, CancellationToken.None);
    }

    /// <summary>
    /// Writes the history of each subject on each wanted case as SVG and PNG, and returns the paths of the SVG files.
    /// </summary>
    internal static List<string> DrawSeries(RunStore store, Func<string, bool> isWanted)
    {
        var site = new Site(store);
        var overview = new HistoryStretch(site, site.Index.Commits);

        // This gives each subject the colour that it has on the pages.
        site.Styles.Add(overview.Runs.SelectMany(runs => runs));
        var folder = Path.Combine(store.Root, "series");
        var lines = new HistoryLines(overview);
        var wanted = lines.All.Where(line =>
            !line.IsChain && isWanted(line.Key.Case) && line.Points.Any(point => point.Source.Value is not null)
        );
        var byCase = wanted.GroupBy(line => (line.Key.Engine, Id: new CaseId(line.Key.Subject, line.Key.Case)));
        List<string> svgPaths = [];
        foreach (var caseLines in byCase)
        {
            var (engine, id) = caseLines.Key;
            var slug = string.Concat(
                $"{id.Subject}-{id.Case}".Take(80).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-')
            );
            var name = $"{slug.Trim('-')}-{Fingerprints.Of(engine, id)[..6]}";
            HistoryChart.Draw([.. caseLines], lines, overview).Save(folder, name);
            svgPaths.Add(Path.Combine(folder, Picture.FileNames(name)[0]));
        }

        return svgPaths;
    }

    /// <summary>Redraws the commits whose page is missing or does not match their runs, and the index.</summary>
    /// <param name="all">Redraw every commit, each with its charts.</param>
    /// <param name="progress">Receives the number of commits that are done, and the total number.</param>
    public static Redrawn Refresh(
        RunStore store,
        bool all,
        Action<int, int>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var site = new Site(store);
        var newestFirst = site.Index.Commits.Select(commit => commit.Id).Reverse().ToList();
        var isCurrent = new ConcurrentDictionary<string, bool>();
        SitePages.InParallel(
            newestFirst,
            id => isCurrent[id] = !all && new CommitFolder(store, id).IsCurrent(),
            cancellation
        );
        var stale = newestFirst.FindAll(id => !isCurrent[id]);
        var chartedCount = all ? stale.Count : Math.Min(stale.Count, ChartedCommits);
        var done = 0;
        var progressLock = new Lock();
        DrawCharted(site, stale[..chartedCount], id => Draw(id, withCharts: true));
        SitePages.InParallel(stale[chartedCount..], id => Draw(id, withCharts: false), cancellation);
        SitePages.Draw(site, all, [.. stale[..chartedCount]], cancellation);
        return new Redrawn(stale.Count, chartedCount);

        void Draw(string id, bool withCharts)
        {
            cancellation.ThrowIfCancellationRequested();
            new CommitFolder(store, id).Draw(site.Styles, withCharts);
            lock (progressLock)
            {
                progress?.Invoke(++done, stale.Count);
            }
        }
    }

    /// <summary>
    /// Draws the commits one after another, because the chart library must stay on one thread. Meanwhile, another
    /// thread parses the templates and loads the changes that the pages will need.
    /// </summary>
    private static void DrawCharted(Site site, IEnumerable<string> commitIds, Action<string> draw)
    {
        var preparation = Task.Run(() =>
        {
            CommitPage.Template.Prepare();
            _ = site.Changes;
            HistoryPage.Template.Prepare();
        });
        foreach (var id in commitIds)
        {
            draw(id);
        }

        preparation.GetAwaiter().GetResult();
    }
}

/// <summary>The number of commit pages that were written, and how many of those have charts.</summary>
public sealed record Redrawn(int Pages, int WithCharts);
