using FlyDiag.Reporting.Pages;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting;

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
        History = History.From(runs);
        Styles = new SubjectStyles(runs);
        var rulings = new RulingStore(store);
        (Rulings, Checks, Comparisons) = (
            rulings.LoadRulings(),
            rulings.LoadChecks(),
            new ComparisonStore(store).Load()
        );
        Chains = Results.Trends.Chains.From(History.Commits, Checks);
        Findings = new HistoryFindings(History, Chains, Rulings);
    }

    public ILookup<string, Run> Runs { get; }

    public History History { get; }

    public SubjectStyles Styles { get; }

    public IReadOnlyList<RulingFile> Rulings { get; }

    public IReadOnlyList<PairedCheck> Checks { get; }

    public IReadOnlyList<StoredComparison> Comparisons { get; }

    public IReadOnlyList<Chain> Chains { get; }

    public HistoryFindings Findings { get; }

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
