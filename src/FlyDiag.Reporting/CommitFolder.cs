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
/// <c>commits/COMMIT</c>: a page, its charts, and a stamp that tells whether they still match the runs.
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

    /// <summary>The runs' fingerprint, then the name of each file drawn from them.</summary>
    private string StampPath => Path.Combine(directory, "drawn-from.txt");

    /// <summary>The opening depends on other commits too, so it is redrawn apart from the rest.</summary>
    private string OpeningStampPath => Path.Combine(directory, "opening-from.txt");

    public bool HasCharts => Directory.EnumerateFiles(directory, "*.svg").Any();

    public bool HasOpening(CommitContext context) => IsDrawnFrom(OpeningStampPath, context.Fingerprint);

    public void DrawOpening(CommitContext context, Site site, bool withChart)
    {
        using var alone = FolderLock.Take(directory);
        var changes = CaseChange.In(context);
        var chart = withChart ? ChangeChart.Draw(context, changes, site.Styles) : null;
        chart?.Save(directory, ChangeChart.Name);
        var files = Picture.FileNames(ChangeChart.Name);
        Array.ForEach(chart is null ? files : [], file => File.Delete(Path.Combine(directory, file)));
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

    public bool IsCurrent() => IsDrawnFrom(StampPath, Fingerprint(store.RunIds(commitId)));

    /// <summary>For a commit that has no run: the pairs that blame it.</summary>
    public void DrawCulprit(Site site, IReadOnlyList<(string Page, Change Change)> blamed, bool again)
    {
        var fingerprint = Fingerprints.Of(blamed.Select(entry => entry.Page));
        if (again || !IsDrawnFrom(StampPath, fingerprint))
        {
            using var alone = FolderLock.Take(directory);
            ChangePage.DrawCulprit(site, PagePath, [.. blamed.Select(entry => entry.Change)]);
            AtomicFile.Write(StampPath, $"{fingerprint}\n{PageName}\n");
        }
    }

    public void Draw(SubjectStyles styles, bool withCharts)
    {
        using var alone = FolderLock.Take(directory);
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
        foreach (
            var stale in Directory
                .GetFiles(directory)
                .Where(path =>
                    Path.GetExtension(path) is ".svg" or ".png" or ".tmp" && !files.Contains(Path.GetFileName(path))
                )
        )
        {
            File.Delete(stale);
        }

        AtomicFile.Write(StampPath, string.Join('\n', [Fingerprint(ids), .. files]) + "\n");
    }

    private bool IsDrawnFrom(string stamp, string fingerprint) =>
        File.Exists(stamp)
        && File.ReadAllLines(stamp) is [var drawnFrom, .. var files]
        && drawnFrom == fingerprint
        && files.All(file => File.Exists(Path.Combine(directory, file)));

    private static string Fingerprint(IEnumerable<string> runIds) =>
        Fingerprints.Of(string.Join(' ', runIds.Order(StringComparer.Ordinal)));
}
