using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Pages;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting;

/// <summary>Draws everything under a reports folder from its runs and rulings.</summary>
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
        var overview = new Overview(store);
        foreach (var id in commitIds.Distinct())
        {
            new CommitFolder(store, id).Draw(overview.Styles, withCharts: true);
        }

        WriteIndex(store, overview, all: false);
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
        var overview = new Overview(store);
        var newestFirst = overview.History.Commits.Select(commit => commit.Id).Reverse().Distinct();
        var stale = newestFirst.Where(id => all || !new CommitFolder(store, id).IsCurrent(overview.Runs[id])).ToList();
        var charted = all ? stale.Count : Math.Min(stale.Count, ChartedCommits);
        foreach (var (index, id) in stale.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            new CommitFolder(store, id).Draw(overview.Styles, withCharts: index < charted);
            progress?.Invoke(index + 1, stale.Count);
        }

        WriteIndex(store, overview, all);
        return new Redrawn(stale.Count, charted);
    }

    private static void WriteIndex(RunStore store, Overview overview, bool all)
    {
        using var alone = FolderLock.Take(store.Root);

        // Another process may have stored a run meanwhile, and drawn an index that this one must not set back.
        var current = overview.RunCount == CountRuns(store) ? overview : new Overview(store);
        var rulings = new RulingStore(store);
        var files = rulings.LoadRulings();
        files.ForEach(file => RulingPage.Draw(store, file, current.History, again: all));
        AtomicFile.Write(
            IndexPath(store),
            HistoryPage.Render(current.History, rulings.LoadChecks(), files, current.Styles, id =>
                File.Exists(CommitPagePath(store, id))
            )
        );
    }

    private static int CountRuns(RunStore store) => store.Commits().Sum(commit => store.RunIds(commit).Count);

    /// <summary>What the whole store held at one moment.</summary>
    private sealed class Overview
    {
        public Overview(RunStore store)
        {
            RunCount = CountRuns(store);
            var runs = store.LoadSummaries();
            Runs = runs.ToLookup(run => run.Commit.Id);
            History = History.From(runs);
            Styles = new SubjectStyles(runs);
        }

        public int RunCount { get; }

        public ILookup<string, Run> Runs { get; }

        public History History { get; }

        public SubjectStyles Styles { get; }
    }
}

/// <summary>How many commit pages were written, and how many of those have charts.</summary>
public sealed record Redrawn(int Pages, int WithCharts);
