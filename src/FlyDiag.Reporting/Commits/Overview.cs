using FlyDiag.Reporting.Drawing;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Commits;

/// <summary>What the whole store held at one moment.</summary>
internal sealed class Overview
{
    private readonly RunStore store;
    private readonly (int Runs, int Others) counted;

    public Overview(RunStore store)
    {
        this.store = store;
        counted = Count(store);
        var runs = store.LoadSummaries();
        Runs = runs.ToLookup(run => run.Commit.Id);
        History = RunHistory.From(runs);
        Styles = new SubjectStyles(runs);
        (Stored, Comparisons) = (new CheckpointStore(store).Load(), new ComparisonStore(store).Load());
        var chains = Results.Trends.Chains.From(History.Commits, Stored.Checkpoints);
        Changes = new HistoryChanges(History, chains, Stored);
        var marked = Changes.Confirmed.Concat(Changes.Suspected).Select(mark => mark.Chain).ToHashSet();
        Chains = chains.FindAll(chain =>
            MetricCatalog.Of(chain.Metric).IsHeadline || marked.Contains((chain.Subject, chain.Case, chain.Metric))
        );
    }

    public ILookup<string, Run> Runs { get; }

    public RunHistory History { get; }

    public SubjectStyles Styles { get; }

    public StoredChecks Stored { get; }

    public IReadOnlyList<StoredComparison> Comparisons { get; }

    /// <summary>Those of the headline metrics, and the others where they have changed.</summary>
    public IReadOnlyList<Chain> Chains { get; }

    public HistoryChanges Changes { get; }

    /// <summary>Itself, unless another process has stored something since.</summary>
    public Overview Current() => counted == Count(store) ? this : new Overview(store);

    private static (int Runs, int Others) Count(RunStore store) =>
        (
            store.Commits().Sum(commit => store.RunIds(commit).Count),
            ((string[])["rulings", "comparisons"])
                .Select(name => Path.Combine(store.Root, name))
                .Where(Directory.Exists)
                .Sum(folder => Directory.EnumerateFiles(folder, "*.json", SearchOption.AllDirectories).Count())
        );
}
