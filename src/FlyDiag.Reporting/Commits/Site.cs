using FlyDiag.Reporting.Drawing;
using FlyDiag.Results.Indexing;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting.Commits;

/// <summary>What all pages share, as the store was at one moment.</summary>
internal sealed class Site
{
    /// <summary>Older comparisons are found on the pages of their commits.</summary>
    private const int ListedComparisons = 30;

    private readonly ComparisonStore comparisons;
    private readonly Dictionary<string, StoredComparison?> read = [];
    private readonly int files;
    private readonly Lazy<Overview> front;

    public Site(RunStore store)
    {
        files = CountFiles(store);
        Index = new StoreIndex(store);
        Styles = new SubjectStyles(Index.Heads);
        comparisons = new ComparisonStore(store);
        ComparisonFolders = comparisons.Folders();
        var listed = ComparisonFolders.Take(ListedComparisons).Select(Read).OfType<StoredComparison>();
        Comparisons = [.. listed.Where(stored => !Index.OtherBranches.Contains(stored.Comparison.Head.Id))];
        front = new(() => new Overview(this, Index.Newest));
    }

    public StoreIndex Index { get; }

    public RunStore Store => Index.Store;

    public SubjectStyles Styles { get; }

    /// <summary>Newest first.</summary>
    public IReadOnlyList<string> ComparisonFolders { get; }

    /// <summary>The newest ones.</summary>
    public IReadOnlyList<StoredComparison> Comparisons { get; }

    public SiteChanges Changes => field ??= new SiteChanges(this);

    /// <summary>The stretch of the front page.</summary>
    public Overview Front => front.Value;

    /// <summary>Itself, unless another process has stored something since.</summary>
    public Site Current() => files == CountFiles(Store) ? this : new Site(Store);

    /// <summary>Those whose head is one of these commits, newest first.</summary>
    public List<StoredComparison> ComparisonsOf(IReadOnlyList<CommitInfo> heads) =>
        [.. FoldersOf(heads).Select(Read).OfType<StoredComparison>()];

    /// <inheritdoc cref="ComparisonsOf"/>
    public IEnumerable<string> FoldersOf(IReadOnlyList<CommitInfo> heads) =>
        ComparisonFolders.Where(folder => heads.Any(head => ComparisonStore.HasHead(folder, head.Id)));

    public StoredComparison? Read(string folder) =>
        read.TryGetValue(folder, out var known) ? known : read[folder] = comparisons.Read(folder);

    /// <summary>A culprit and its parent may lie between the commits that have runs.</summary>
    public CommitInfo CommitOf(string id, string? title = null) =>
        Index.PlaceOf(id) is { } place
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
