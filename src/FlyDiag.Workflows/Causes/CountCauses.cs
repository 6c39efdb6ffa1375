using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Causes;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Causes;

/// <summary>What the counts of one case tell about the verdict on its work.</summary>
internal sealed class CountCauses(MetricVerdict work, CountPair counts)
{
    private const int MostAnalyzers = 10;

    /// <summary>A remark on a verdict names up to this many analyzers or functions.</summary>
    private const int MostNamed = 3;

    /// <summary>A remark names no analyzer that holds less than this share of the change.</summary>
    private const double LeastNamedShare = 0.05;

    /// <summary>An analyzer that moved by less than this share of the pass is left out.</summary>
    private const double LeastAnalyzerShare = 1e-4;

    /// <summary>
    /// A few launches may not show all of the noise, so an analyzer must move this many times as far.
    /// </summary>
    private const double NoiseMargin = 2;

    private readonly WorkProfile before = TypicalOf(counts.Base);
    private readonly WorkProfile after = TypicalOf(counts.Head);

    /// <summary>The counter sees no callers, and the list would name other functions if it did.</summary>
    public bool NeedsProfiles => work.IsChange && counts.Head[0].Stacks is null && Unprofiled.NeedsCallers;

    /// <summary>These are the analyzers whose work has moved, the furthest first.</summary>
    public List<PassPart> Analyzers => field ??= MovedAnalyzers();

    private CauseRanking Unprofiled => field ??= new CauseRanking(before, after, work.Verdict);

    /// <summary>Gives the verdict with the functions behind it.</summary>
    /// <param name="callers">These profiles give callers to counts that have none.</param>
    public MetricVerdict Explained(ProfilePair? callers)
    {
        if (!work.IsChange)
        {
            return work.WithRemark(OfUnsteadyLaunches());
        }

        var ranking = callers is null
            ? Unprofiled
            : new CauseRanking(
                SampledCallers.AddTo(before, callers.Base.Profile),
                SampledCallers.AddTo(after, callers.Head.Profile),
                work.Verdict
            );
        return work.WithRemark(OfAnalyzers()) with { Grew = [.. ranking.Functions().Take(FunctionChange.MostListed)] };
    }

    private static double WorkOf(CountedCase launch) => launch.Samples.Average(sample => sample.Work);

    private static WorkProfile TypicalOf(IReadOnlyList<CountedCase> launches) =>
        WorkProfile.Of(launches.OrderBy(WorkOf).ElementAt(launches.Count / 2));

    /// <summary>
    /// Gives the most by which an analyzer differs between launches of one revision. The first analyzer that needs a
    /// symbol pays for binding it, and their order can differ in each launch.
    /// </summary>
    private static double NoiseOf(IReadOnlyList<CountedCase> launches) =>
        launches
            .SelectMany(launch => WorkProfile.Of(launch).ByAnalyzer())
            .GroupBy(analyzer => analyzer.Key, analyzer => analyzer.Value)
            .Select(works => works.Max() - works.Min())
            .DefaultIfEmpty()
            .Max();

    private List<PassPart> MovedAnalyzers()
    {
        var (old, now) = (before.ByAnalyzer(), after.ByAnalyzer());

        // Beside an unclear verdict, the analyzers that differ between launches are what the reader looks for.
        var noise = work.Verdict == Verdict.Unclear ? 0 : Math.Max(NoiseOf(counts.Base), NoiseOf(counts.Head));
        var least = Math.Max(LeastAnalyzerShare * before.Work, NoiseMargin * noise);
        return
        [
            .. now
                .Keys.Union(old.Keys)
                .Select(name => PartOf(name, old.GetValueOrDefault(name), now.GetValueOrDefault(name)))
                .Where(part => Math.Abs(part.Head - part.Base) >= least)
                .OrderByDescending(part => Math.Abs(part.Head - part.Base))
                .Take(MostAnalyzers),
        ];

        PassPart PartOf(string name, double atBase, double atHead) =>
            new(work.Subject, work.Case!, PartKind.AnalyzerWork, name, Math.Round(atBase), Math.Round(atHead));
    }

    /// <summary>Names the analyzer that holds most of the change, or else those that hold its largest parts.</summary>
    private string? OfAnalyzers()
    {
        var leading = Analyzers.Where(part => ShareOf(part) >= LeastNamedShare).Take(MostNamed).ToList();
        if (leading.Count == 0)
        {
            return null;
        }

        if (ShareOf(leading[0]) > 0.5)
        {
            return $"most in {leading[0].Name}: {Wording.FromTo(leading[0].Base, leading[0].Head, MetricUnit.Count)}";
        }

        var parts = leading.Select(part =>
            $"{part.Name.Split('.')[^1]} ({Wording.Signed(part.Head - part.Base, MetricUnit.Count)})"
        );
        return $"led by {Wording.List(parts)}";

        double ShareOf(PassPart analyzer) => (analyzer.Head - analyzer.Base) / (after.Work - before.Work);
    }

    /// <summary>
    /// Names the functions in which the launches of one revision differ, if they do by enough to matter.
    /// </summary>
    private string? OfUnsteadyLaunches()
    {
        var (least, most) = new[] { counts.Base, counts.Head }
            .Select(launches => (Least: launches.MinBy(WorkOf)!, Most: launches.MaxBy(WorkOf)!))
            .MaxBy(ends => WorkOf(ends.Most) / WorkOf(ends.Least));
        var spread = (WorkOf(most) / WorkOf(least)) - 1;
        if (spread <= work.Threshold / 2)
        {
            return null;
        }

        var differing = new CauseRanking(WorkProfile.Of(least), WorkProfile.Of(most), Verdict.Slower).Functions();
        var names = Wording.List(differing.Take(MostNamed).Select(FunctionWording.Name));
        return differing.Count > 0 ? $"the launches differ by {Wording.Percent(spread)}, most in {names}" : null;
    }
}
