using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Causes;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Causes;

/// <summary>Explains the verdict on one case's work with the functions and analyzers in its counts.</summary>
internal sealed class CountCauses(MetricVerdict work, CountPair counts)
{
    private const int MostAnalyzers = 10;

    /// <summary>A remark on a verdict names up to this many analyzers or functions.</summary>
    private const int MostNamed = 3;

    /// <summary>A remark names no analyzer that accounts for less than this share of the change.</summary>
    private const double LeastNamedShare = 0.05;

    /// <summary>An analyzer that moved by less than this share of the pass is left out.</summary>
    private const double LeastAnalyzerShare = 1e-4;

    /// <summary>
    /// An analyzer's work must move by this multiple of the noise between launches, since a few launches may not show
    /// all of the noise.
    /// </summary>
    private const double NoiseMargin = 2;

    private readonly WorkProfile before = TypicalOf(counts.Base);
    private readonly WorkProfile after = TypicalOf(counts.Head);

    /// <summary>
    /// Whether a profile is needed, because the counter sees no callers and other functions would be named if it did.
    /// </summary>
    public bool NeedsProfiles => work.IsChange && counts.Head[0].Stacks is null && Unprofiled.NeedsCallers;

    /// <summary>The analyzers whose work has changed, largest change first.</summary>
    public List<PassPart> Analyzers => field ??= MovedAnalyzers();

    private CauseRanking Unprofiled => field ??= new CauseRanking(before, after, work.Verdict);

    /// <summary>
    /// Returns the verdict with the functions that caused it. A verdict that is not a change gets at most a remark on
    /// how its launches differ.
    /// </summary>
    /// <param name="callers">The profiles that supply callers to counts that have none, or null.</param>
    public MetricVerdict VerdictWithCauses(ProfilePair? callers)
    {
        if (!work.IsChange)
        {
            return work.WithRemark(UnsteadyLaunchesRemark());
        }

        var ranking = callers is null
            ? Unprofiled
            : new CauseRanking(
                SampledCallers.AddTo(before, callers.Base.Profile),
                SampledCallers.AddTo(after, callers.Head.Profile),
                work.Verdict
            );
        return work.WithRemark(AnalyzerRemark()) with
        {
            Grew = [.. ranking.Functions().Take(FunctionChange.MostListed)],
        };
    }

    private static double WorkOf(CountedCase launch) => launch.Samples.Average(sample => sample.Work);

    /// <summary>Returns the profile of the launch with the median work.</summary>
    private static WorkProfile TypicalOf(IReadOnlyList<CountedCase> launches) =>
        WorkProfile.Of(launches.OrderBy(WorkOf).ElementAt(launches.Count / 2));

    /// <summary>
    /// Returns the largest difference in any analyzer's work between launches of one revision. The first analyzer that
    /// needs a symbol pays for binding it, and the analyzers' order can differ in each launch.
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

        // For an unclear verdict the noise is not filtered out, since the reader wants to see which analyzers differ
        // between launches.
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

    /// <summary>
    /// Returns a remark that names the analyzer with most of the change, or else the analyzers with its largest parts.
    /// Returns null if no analyzer has a share worth naming.
    /// </summary>
    private string? AnalyzerRemark()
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
    /// Returns a remark that names the functions in which the launches of one revision differ, or null if they differ
    /// too little to matter.
    /// </summary>
    private string? UnsteadyLaunchesRemark()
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
