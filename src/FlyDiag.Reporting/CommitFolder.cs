using FlyDiag.Input;
using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Pages;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting;

/// <summary>
/// Draws the folder <c>commits/COMMIT</c>, which holds a commit's page and its charts. Stamp files record what these
/// were drawn from, so that a folder which is up to date need not be drawn again.
/// </summary>
internal sealed class CommitFolder
{
    private const string PageName = "index.html";

    private readonly RunStore store;
    private readonly string commitId;
    private readonly string directory;

    public CommitFolder(RunStore store, string commitId)
    {
        this.store = store;
        this.commitId = commitId;
        directory =
            commitId is [not '.', ..] && commitId == Path.GetFileName(commitId)
                ? Path.Combine(store.Root, "commits", commitId)
                : throw new InputException($"'{commitId}' cannot be a commit id");
    }

    public string PagePath => Path.Combine(directory, PageName);

    /// <summary>
    /// The stamp file of the page. Its first line is the fingerprint of the runs, and each further line names a file
    /// that was drawn from them.
    /// </summary>
    private string StampPath => Path.Combine(directory, "drawn-from.txt");

    /// <summary>
    /// The stamp file of the opening, which is the top of the page and shows what changed since the previous commit.
    /// The opening depends on other commits too, so it is redrawn separately from the rest of the page.
    /// </summary>
    private string OpeningStampPath => Path.Combine(directory, "opening-from.txt");

    public bool HasCharts => Directory.EnumerateFiles(directory, "*.svg").Any();

    /// <summary>Returns whether the page has an opening that is up to date with this context.</summary>
    public bool HasCurrentOpening(CommitContext context) => IsDrawnFrom(OpeningStampPath, context.Fingerprint);

    /// <summary>Puts a new opening into the existing page, and writes or deletes the opening's chart.</summary>
    public void DrawOpening(CommitContext context, Site site, bool withChart)
    {
        using var folderLock = FolderLock.Take(directory);
        var changes = CaseChange.In(context);
        var chart = withChart ? ChangeChart.Draw(context, changes, site.Styles) : null;
        chart?.Save(directory, ChangeChart.Name);
        var files = Picture.FileNames(ChangeChart.Name);
        if (chart is null)
        {
            Array.ForEach(files, file => File.Delete(Path.Combine(directory, file)));
        }

        AtomicFile.Write(
            PagePath,
            CommitPage.WithOpening(File.ReadAllText(PagePath), CommitOpening.Render(context, changes, chart, site))
        );
        AtomicFile.Write(
            OpeningStampPath,
            string.Join('\n', [context.Fingerprint, .. chart is null ? [] : files]) + "\n"
        );
    }

    public bool HasAnyOpening => File.Exists(OpeningStampPath);

    /// <summary>
    /// Returns whether the page was drawn from the commit's present runs, and still has all its files.
    /// </summary>
    public bool IsCurrent() => IsDrawnFrom(StampPath, Fingerprint(store.RunIds(commitId)));

    /// <summary>
    /// Draws the page of a culprit that has no run of its own. The page shows the comparisons that blame it.
    /// </summary>
    public void DrawCulprit(Site site, IReadOnlyList<(string Page, Change Change)> blamed, bool again)
    {
        var fingerprint = Fingerprints.Of(blamed.Select(entry => entry.Page));
        if (again || !IsDrawnFrom(StampPath, fingerprint))
        {
            using var folderLock = FolderLock.Take(directory);
            ChangePage.DrawCulprit(site, PagePath, [.. blamed.Select(entry => entry.Change)]);
            AtomicFile.Write(StampPath, $"{fingerprint}\n{PageName}\n");
        }
    }

    /// <summary>
    /// Draws the page from the commit's runs, without its opening, and deletes left-over charts. Does nothing if the
    /// commit has no readable run.
    /// </summary>
    public void Draw(SubjectStyles styles, bool withCharts)
    {
        using var folderLock = FolderLock.Take(directory);
        var (ids, runs) = (store.RunIds(commitId), store.Load(commitId));
        if (runs.Count == 0)
        {
            return;
        }

        File.Delete(StampPath);
        File.Delete(OpeningStampPath);
        var sections = Section
            .Of(runs)
            .ConvertAll(section =>
                (Section: section, Charts: withCharts ? CommitCharts.Draw(section, styles).ToList() : [])
            );
        List<string> files = [PageName];
        foreach (var (name, picture) in sections.SelectMany(section => section.Charts))
        {
            picture.Save(directory, name);
            files.AddRange(Picture.FileNames(name));
        }

        AtomicFile.Write(PagePath, CommitPage.Render(sections, styles, withCharts));
        DeleteStaleFiles(files);
        AtomicFile.Write(StampPath, string.Join('\n', [Fingerprint(ids), .. files]) + "\n");
    }

    private void DeleteStaleFiles(List<string> currentFiles)
    {
        foreach (var path in Directory.GetFiles(directory))
        {
            if (Path.GetExtension(path) is ".svg" or ".png" or ".tmp" && !currentFiles.Contains(Path.GetFileName(path)))
            {
                File.Delete(path);
            }
        }
    }

    private bool IsDrawnFrom(string stamp, string fingerprint) =>
        File.Exists(stamp)
        && File.ReadAllLines(stamp) is [var drawnFrom, .. var files]
        && drawnFrom == fingerprint
        && files.All(file => File.Exists(Path.Combine(directory, file)));

    private static string Fingerprint(IEnumerable<string> runIds) =>
        Fingerprints.Of(string.Join(' ', runIds.Order(StringComparer.Ordinal)));
}
