using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>Where the time or the work went, on the case of each subject that most needs explaining.</summary>
/// <param name="Rows">A part's name, its value before and after, and the difference.</param>
internal sealed record BreakdownRows(string Heading, List<string[]> Rows)
{
    private const int MostAnalyzers = 5;

    /// <summary>Of the pass, on either side.</summary>
    private const double LeastShare = 0.005;

    /// <summary>Gives none for a subject whose times are all the same, and whose analyzers do the same work.</summary>
    public static IEnumerable<BreakdownRows> Of(PairedComparison comparison) =>
        OfTime(comparison).Concat(OfWork(comparison));

    private static IEnumerable<MetricVerdict> MostInNeed(
        PairedComparison comparison,
        Func<MetricVerdict, bool> isExplained
    ) =>
        comparison
            .Verdicts.Where(one => one is { Case: not null, Verdict: not Verdict.Failed })
            .Where(isExplained)
            .OrderByDescending(one =>
                (
                    one.Verdict == Verdict.Slower,
                    one.IsSuspicion,
                    one.IsChange,
                    one.Verdict != Verdict.Same,
                    Math.Abs(one.Head - one.Base ?? 0)
                )
            )
            .DistinctBy(one => one.Subject);

    private static IEnumerable<BreakdownRows> OfWork(PairedComparison comparison)
    {
        foreach (var work in MostInNeed(comparison, verdict => verdict.Definition.HasFunctions))
        {
            var analyzers = comparison.Breakdown.Where(part =>
                (part.Subject, part.Case, part.Kind) == (work.Subject, work.Case, PartKind.AnalyzerWork)
            );
            if (analyzers.Select(RowOf).ToList() is { Count: > 0 } rows)
            {
                yield return new BreakdownRows($"Work by analyzer in {VerdictWording.Where(work)}", rows);
            }
        }
    }

    private static IEnumerable<BreakdownRows> OfTime(PairedComparison comparison) =>
        from verdict in MostInNeed(comparison, time =>
            time is { Definition.HasPhases: true, Verdict: not Verdict.Same }
        )
        let parts = comparison
            .Breakdown.Where(part => (part.Subject, part.Case) == (verdict.Subject, verdict.Case))
            .ToLookup(part => part.Kind)
        where parts.Any(ofKind => ofKind.Key != PartKind.AnalyzerWork)
        let least = LeastShare * parts[PartKind.Phase].Sum(part => part.Base)
        let phases = parts[PartKind.Phase].Where(part => Math.Max(part.Base, part.Head) > least)
        let analyzers = parts[PartKind.Analyzer]
            .OrderByDescending(part => Math.Abs(part.Head - part.Base))
            .Take(MostAnalyzers)
        select new BreakdownRows(
            $"Where the time of {VerdictWording.Where(verdict)} went",
            [.. phases.Concat(analyzers).Concat(parts[PartKind.Allocated]).Select(RowOf)]
        );

    private static string[] RowOf(PassPart part)
    {
        var (name, unit) = part.Kind switch
        {
            PartKind.Phase => (part.Name.Replace('_', ' '), MetricUnit.Milliseconds),
            PartKind.Analyzer => (part.Name, MetricUnit.Milliseconds),
            PartKind.AnalyzerWork => (part.Name, MetricUnit.Count),
            _ => ("allocated", MetricUnit.Bytes),
        };
        return
        [
            name,
            Wording.Value(part.Base, unit),
            Wording.Value(part.Head, unit),
            Wording.Signed(part.Head - part.Base, unit),
        ];
    }
}
