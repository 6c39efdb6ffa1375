using System.Collections.Concurrent;
using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Pages;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting;

/// <summary>Draws everything under a reports folder from its runs and checks.</summary>
public static class Report
{
    /// <summary>
    /// A commit's charts cost a hundred times its tables, so a long history gets them for its newest commits only.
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
    /// Writes the history of each subject on each of these cases as SVG and PNG, and gives the SVGs' paths.
    /// </summary>
    internal static List<string> DrawSeries(RunStore store, Func<string, bool> isWanted)
    {
        var site = new Site(store);
        var overview = new Overview(site, site.Index.Commits);
        site.Styles.Add(overview.Runs.SelectMany(runs => runs));
        var folder = Path.Combine(store.Root, "series");
        var lines = new HistoryLines(overview);
        var series = lines.All.Where(line =>
            !line.IsChain && isWanted(line.Key.Case) && line.Points.Any(point => point.Of.Value is not null)
        );
        return
        [
            .. series
                .GroupBy(one => (one.Key.Engine, Id: new CaseId(one.Key.Subject, one.Key.Case)))
                .Select(ofCase =>
                {
                    var words = string.Concat(
                        $"{ofCase.Key.Id.Subject}-{ofCase.Key.Id.Case}"
                            .Take(80)
                            .Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-')
                    );
                    var name = $"{words.Trim('-')}-{Fingerprints.Of(ofCase.Key.Engine, ofCase.Key.Id)[..6]}";
                    HistoryChart.Draw([.. ofCase], lines, overview).Save(folder, name);
                    return Path.Combine(folder, Picture.FileNames(name)[0]);
                }),
        ];
    }

    /// <summary>Redraws the commits whose page is missing or does not match their runs, and the index.</summary>
    /// <param name="all">Redraw every commit, each with its charts.</param>
    /// <param name="progress">Told how many commits are done, of how many.</param>
    public static Redrawn Refresh(
        RunStore store,
        bool all,
        Action<int, int>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var site = new Site(store);
        var newestFirst = site.Index.Commits.Select(commit => commit.Id).Reverse().ToList();
        var current = new ConcurrentDictionary<string, bool>();
        SitePages.InParallel(
            newestFirst,
            id => current[id] = !all && new CommitFolder(store, id).IsCurrent(),
            cancellation
        );
        var stale = newestFirst.FindAll(id => !current[id]);
        var charted = all ? stale.Count : Math.Min(stale.Count, ChartedCommits);
        var done = 0;
        var counting = new Lock();
        DrawCharted(site, stale[..charted], id => Draw(id, withCharts: true));
        SitePages.InParallel(stale[charted..], id => Draw(id, withCharts: false), cancellation);
        SitePages.Draw(site, all, [.. stale[..charted]], cancellation);
        return new Redrawn(stale.Count, charted);

        void Draw(string id, bool withCharts)
        {
            cancellation.ThrowIfCancellationRequested();
            new CommitFolder(store, id).Draw(site.Styles, withCharts);
            lock (counting)
            {
                progress?.Invoke(++done, stale.Count);
            }
        }
    }

    /// <summary>The chart library needs one thread to itself, so another core gets the pages ready.</summary>
    private static void DrawCharted(Site site, IEnumerable<string> commitIds, Action<string> draw)
    {
        var ready = Task.Run(() =>
        {
            CommitPage.Template.Prepare();
            _ = site.Changes;
            HistoryPage.Template.Prepare();
        });
        foreach (var id in commitIds)
        {
            draw(id);
        }

        ready.GetAwaiter().GetResult();
    }
}

/// <summary>How many commit pages were written, and how many of those have charts.</summary>
public sealed record Redrawn(int Pages, int WithCharts);
