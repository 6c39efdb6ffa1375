using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>
/// A table that splits the time or the work of a pass into its parts, such as phases and analyzers. For each subject,
/// it covers the case that most needs explaining.
/// </summary>
/// <param name="Rows">A row for each part: its name, its values before and after, and their difference.</param>
internal sealed record BreakdownRows(string Heading, List<string[]> Rows)
{
    private const int MostAnalyzers = 5;

    /// <summary>A phase is listed only if, on either side, it takes more than this share of the base's pass.</summary>
    private const double LeastShare = 0.005;

    /// <summary>
    /// Returns the tables of time, and then those of work. A subject has no table if its times are all the same and its
    /// analyzers do the same work.
    /// </summary>
    public static IEnumerable<BreakdownRows> Of(PairedComparison comparison) =>
        OfTime(comparison).Concat(OfWork(comparison));

    private static IEnumerable<MetricVerdict> MostNotablePerSubject(
        PairedComparison comparison,
        Func<MetricVerdict, bool> isCandidate
    ) =>
        comparison
            .Verdicts.Where(verdict => verdict is { Case: not null, Verdict: not Verdict.Failed })
            .Where(isCandidate)
            .OrderByDescending(verdict =>
                (
                    verdict.Verdict == Verdict.Slower,
                    verdict.IsSuspicion,
                    verdict.IsChange,
                    verdict.Verdict != Verdict.Same,
                    Math.Abs(verdict.Head - verdict.Base ?? 0)
                )
            )
            .DistinctBy(verdict => verdict.Subject);

    private static IEnumerable<BreakdownRows> OfWork(PairedComparison comparison)
    {
        foreach (var work in MostNotablePerSubject(comparison, verdict => verdict.Definition.HasFunctions))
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

    private static IEnumerable<BreakdownRows> OfTime(PairedComparison comparison)
    {
        var times = MostNotablePerSubject(comparison, verdict =>
            verdict is { Definition.HasPhases: true, Verdict: not Verdict.Same }
        );
        foreach (var time in times)
        {
            var parts = comparison
                .Breakdown.Where(part => (part.Subject, part.Case) == (time.Subject, time.Case))
                .ToLookup(part => part.Kind);
            if (parts.All(kind => kind.Key == PartKind.AnalyzerWork))
            {
                continue;
            }

            var leastMs = LeastShare * parts[PartKind.Phase].Sum(part => part.Base);
            var phases = parts[PartKind.Phase].Where(part => Math.Max(part.Base, part.Head) > leastMs);
            var analyzers = parts[PartKind.Analyzer]
                .OrderByDescending(part => Math.Abs(part.Head - part.Base))
                .Take(MostAnalyzers);
            yield return new BreakdownRows(
                $"Where the time of {VerdictWording.Where(time)} went",
                [.. phases.Concat(analyzers).Concat(parts[PartKind.Allocated]).Select(RowOf)]
            );
        }
    }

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
