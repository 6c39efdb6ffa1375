using System.Runtime.ExceptionServices;
using FlyDiag.Reporting.Changes;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Pages;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting;

/// <summary>
/// Updates the pages that depend on more than one commit: the pages of comparisons and confirmed changes, the openings
/// of commit pages, and the history pages. A long history is cut into stretches, with a page for each.
/// </summary>
internal static class SitePages
{
    /// <param name="all">Whether to redraw comparison pages and older stretches even if they look up to date.</param>
    /// <param name="charted">The commits whose charts have just been drawn.</param>
    public static void Draw(Site known, bool all, HashSet<string> charted, CancellationToken cancellation)
    {
        using var folderLock = FolderLock.Take(known.Store.Root);

        // Another process may have stored a run and drawn a newer index meanwhile. Reloading the site keeps this
        // process from overwriting that index with an older one.
        var site = known.ReloadIfChanged();
        DrawComparisonPages(site, all, cancellation);
        var older = site.Index.OlderStretches();
        foreach (var (index, stretch) in older.Index())
        {
            var path = PathOf(index + 1);
            var fingerprint = FingerprintOf(site, stretch, isLast: index == older.Count - 1);
            if (
                all
                || !File.Exists(path)
                || File.ReadLines(path).FirstOrDefault() != HistoryPage.StampOf(fingerprint)
                || stretch.Exists(commit =>
                    HasPage(commit.Id) && !new CommitFolder(site.Store, commit.Id).HasAnyOpening
                )
            )
            {
                DrawStretch(new HistoryStretch(site, stretch), index + 1, fingerprint);
            }
        }

        for (var surplusNumber = older.Count + 1; File.Exists(PathOf(surplusNumber)); surplusNumber++)
        {
            File.Delete(PathOf(surplusNumber));
        }

        DrawStretch(site.FrontStretch, null, "");

        string PathOf(int? number) => Path.Combine(site.Store.Root, HistoryPage.FileName(number));

        bool HasPage(string id) => File.Exists(Report.CommitPagePath(site.Store, id));

        void DrawStretch(HistoryStretch overview, int? number, string fingerprint)
        {
            cancellation.ThrowIfCancellationRequested();
            site.Styles.Add(overview.Runs.SelectMany(runs => runs));
            DrawOpenings(overview, charted, HasPage, cancellation);
            AtomicFile.Write(PathOf(number), HistoryPage.Render(overview, number, older.Count, fingerprint, HasPage));
        }
    }

    private static void DrawComparisonPages(Site site, bool all, CancellationToken cancellation)
    {
        foreach (var set in site.Index.Checks.ChangeSets)
        {
            cancellation.ThrowIfCancellationRequested();
            ChangePage.Draw(site, set, again: all);
        }

        foreach (var blamed in site.Changes.WithUnmeasuredCulprit.GroupBy(entry => entry.Change.Culprit!))
        {
            cancellation.ThrowIfCancellationRequested();
            new CommitFolder(site.Store, blamed.Key).DrawCulprit(site, [.. blamed], again: all);
        }

        foreach (var folder in site.ComparisonFolders.Where(folder => all || !ComparisonReport.IsDrawn(folder)))
        {
            cancellation.ThrowIfCancellationRequested();
            if (site.Read(folder) is { } stored)
            {
                ComparisonReport.Write(stored.Comparison, folder, listed: true);
            }
        }
    }

    /// <summary>
    /// Redraws the openings that are out of date. An opening gets a chart if its commit's charts have just been drawn,
    /// or if it is among the newest stale openings and its page has charts. Only openings without a chart can be drawn
    /// in parallel.
    /// </summary>
    private static void DrawOpenings(
        HistoryStretch overview,
        HashSet<string> charted,
        Func<string, bool> hasPage,
        CancellationToken cancellation
    )
    {
        var site = overview.Site;
        var stale = CommitContext
            .All(overview, hasPage)
            .Select(context => (Context: context, Folder: new CommitFolder(site.Store, context.Commit.Id)))
            .Where(page => hasPage(page.Context.Commit.Id) && !page.Folder.HasCurrentOpening(page.Context))
            .Reverse()
            .ToList();
        var withChart = stale
            .Where(
                (page, index) =>
                    charted.Contains(page.Context.Commit.Id) || (index < Report.ChartedCommits && page.Folder.HasCharts)
            )
            .ToList();
        withChart.ForEach(page => page.Folder.DrawOpening(page.Context, site, withChart: true));
        InParallel(
            stale.Except(withChart),
            page => page.Folder.DrawOpening(page.Context, site, withChart: false),
            cancellation
        );
    }

    /// <summary>Returns a fingerprint of everything that the pages of an older stretch show.</summary>
    private static string FingerprintOf(Site site, List<CommitInfo> stretch, bool isLast)
    {
        var ids = stretch.Select(commit => commit.Id).ToHashSet();
        string?[] parts =
        [
            $"{isLast}",
            .. stretch.SelectMany(commit => site.Index.Runs[commit.Id]).Select(run => run.Id),
            .. stretch.SelectMany(commit => site.Index.Checkpoints[commit.Id]).Select(checkpoint => checkpoint.Id),
            .. site.FoldersOf(stretch).Select(Path.GetFileName),
            .. site
                .Changes.Marks.Where(mark => ids.Contains(mark.Change.Range.After))
                .Select(mark => $"{mark.Page} {ChangeWording.State(mark)} {ChangeWording.Remains(mark)}"),
        ];
        return Fingerprints.Of(string.Join(' ', parts));
    }

    /// <summary>Runs the work on all cores, and rethrows the first failure without its wrapper.</summary>
    public static void InParallel<T>(IEnumerable<T> items, Action<T> work, CancellationToken cancellation)
    {
        try
        {
            Parallel.ForEach(
                items,
                new ParallelOptions
                {
                    CancellationToken = cancellation,
                    MaxDegreeOfParallelism = Environment.ProcessorCount,
                },
                work
            );
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
