using FlyDiag.Reporting.Drawing;
using FlyDiag.Results.Indexing;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting.Commits;

/// <summary>A snapshot of the store, with the data that all pages share while they are drawn.</summary>
internal sealed class Site
{
    /// <summary>
    /// The front page lists at most this many comparisons. Older ones are found on the pages of their commits.
    /// </summary>
    private const int ListedComparisons = 30;

    private readonly ComparisonStore comparisonStore;
    private readonly Dictionary<string, StoredComparison?> comparisonsByFolder = [];
    private readonly int storedFileCount;
    private readonly Lazy<HistoryStretch> front;

    public Site(RunStore store)
    {
        storedFileCount = CountFiles(store);
        Index = new StoreIndex(store);
        Styles = new SubjectStyles(Index.Heads);
        comparisonStore = new ComparisonStore(store);
        ComparisonFolders = comparisonStore.Folders();
        var listed = ComparisonFolders.Take(ListedComparisons).Select(Read).OfType<StoredComparison>();
        Comparisons = [.. listed.Where(stored => !Index.OtherBranches.Contains(stored.Comparison.Head.Id))];
        front = new(() => new HistoryStretch(this, Index.Newest));
    }

    public StoreIndex Index { get; }

    public RunStore Store => Index.Store;

    public SubjectStyles Styles { get; }

    /// <summary>The folders of all stored comparisons, newest first.</summary>
    public IReadOnlyList<string> ComparisonFolders { get; }

    /// <summary>The newest stored comparisons, without those of other branches.</summary>
    public IReadOnlyList<StoredComparison> Comparisons { get; }

    public SiteChanges Changes => field ??= new SiteChanges(this);

    /// <summary>The newest stretch of the history, which the front page shows.</summary>
    public HistoryStretch FrontStretch => front.Value;

    /// <summary>
    /// Returns this snapshot, or a new one if another process has stored something since it was taken.
    /// </summary>
    public Site ReloadIfChanged() => storedFileCount == CountFiles(Store) ? this : new Site(Store);

    /// <summary>Finds the stored comparisons whose head is one of these commits, newest first.</summary>
    public List<StoredComparison> ComparisonsOf(IReadOnlyList<CommitInfo> heads) =>
        [.. FoldersOf(heads).Select(Read).OfType<StoredComparison>()];

    /// <inheritdoc cref="ComparisonsOf"/>
    public IEnumerable<string> FoldersOf(IReadOnlyList<CommitInfo> heads) =>
        ComparisonFolders.Where(folder => heads.Any(head => ComparisonStore.HasHead(folder, head.Id)));

    /// <summary>Returns the comparison in a folder, or null if it cannot be read. Each folder is read once.</summary>
    public StoredComparison? Read(string folder) =>
        comparisonsByFolder.TryGetValue(folder, out var known)
            ? known
            : comparisonsByFolder[folder] = comparisonStore.Read(folder);

    /// <summary>
    /// Returns the commit with this id. A commit that has no run gets a stand-in with the given title, because a
    /// culprit and its parent may lie between the commits that have runs.
    /// </summary>
    public CommitInfo CommitOf(string id, string? title = null) =>
        Index.PositionOf(id) is { } place
            ? Index.Commits[place] with
            {
                Dirty = false,
            }
            : new CommitInfo
            {
                Id = id,
                Title = title ?? "",
                Remote = Index.Commits.Count == 0 ? null : Index.Commits[^1].Remote,
            };

    private static int CountFiles(RunStore store) =>
        ((string[])["runs", "rulings", "comparisons"])
            .Select(name => Path.Combine(store.Root, name))
            .Where(Directory.Exists)
            .Sum(folder => Directory.EnumerateFiles(folder, "*.json", SearchOption.AllDirectories).Count());
}
