using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>What the terminal, the chart and the Markdown all say of a comparison.</summary>
internal static class ComparisonSummary
{
    private static readonly Verdict[] Order =
    [
        Verdict.Slower,
        Verdict.Failed,
        Verdict.Unclear,
        Verdict.Faster,
        Verdict.Same,
    ];

    /// <summary>Holds the names of a subject and a case.</summary>
    public static string Headline(PairedComparison comparison) => string.Join(". ", Sentences(comparison));

    /// <summary>The gravest change first. They claim no change only when every measurement decided so.</summary>
    public static List<string> Sentences(PairedComparison comparison)
    {
        var rows = ComparisonRow.Ranked(comparison);
        var measurements = rows.FindAll(row => row.IsMeasurement);
        var lead = LeadOf(rows);
        string?[] sentences =
        [
            lead is null ? null : Tell(lead.Of),
            lead is { IsOverall: true } ? null : OfOverall(comparison, rows),
            measurements is [var only] && only == lead
                ? null
                : OfCounts(comparison, measurements, isAlone: lead is null),
            OfOthers(rows.FindAll(row => !row.Of.IsDecisive && row.Matters && row.Of.Metric != lead?.Of.Metric)),
            measurements.Count(row => row.Of.Flags.Count > 0) is > 0 and var flagged
                ? $"{flagged} flagged as doubtful"
                : null,
            comparison.Partial ? "Interrupted" : null,
        ];
        return [.. sentences.OfType<string>()];
    }

    /// <summary>What became of the metrics that have no row of their own.</summary>
    public static IEnumerable<string> OfUnlisted(PairedComparison comparison)
    {
        var rows = ComparisonRow.Ranked(comparison);
        var listed = rows.Where(row => row.IsListed).SelectMany(row => row.Metrics).ToHashSet();
        var sentences =
            from row in rows
            where !listed.Contains(row.Of.Metric)
            orderby MetricCatalog.PlaceOf(row.Of.Metric)
            group row.Of by row.Of.Metric into metric
            let leader = metric.FirstOrDefault(one => one.IsChange)?.Definition.Follows
            group metric.Key by leader is not null ? $"Moved with {leader}: "
            : metric.All(one => one is { Verdict: Verdict.Same, Definition.IsCounted: true })
                ? $"Within {Wording.Exact(metric.First().Threshold * 100)}% in every case that was counted: "
            : "No change is confirmed in " into alike
            select alike.Key + Wording.List(alike);
        return sentences;
    }

    /// <summary>Gives the functions behind each subject's clearest change, in either direction.</summary>
    public static IEnumerable<CauseList> Explained(PairedComparison comparison) =>
        comparison
            .Verdicts.Where(one => one.Grew.Count > 0)
            .OrderByDescending(one => (one.Verdict == Verdict.Slower, one.CertainSize))
            .DistinctBy(one => (one.Subject, one.Verdict))
            .Select(FunctionWording.Of);

    /// <summary>What was measured and where, for a reader who has nothing else.</summary>
    public static IEnumerable<string> Setting(PairedComparison comparison) =>
        [
            .. ComparisonRow
                .Ranked(comparison)
                .Where(row => row.IsListed && row.Of.Effect is not null)
                .SelectMany(row => row.Metrics)
                .Distinct()
                .OrderBy(MetricCatalog.PlaceOf)
                .Select(name => $"{name}: the {MetricCatalog.Of(name).Meaning}."),
            .. comparison.Machine is { } machine
                ? [$"Both were measured on {Wording.Name(machine)}."]
                : Array.Empty<string>(),
            .. comparison.Notes,
        ];

    public static string Threshold(PairedComparison comparison) =>
        Wording.List(
            comparison
                .Verdicts.Where(one => one.IsDecisive)
                .Select(one => one.Threshold)
                .DefaultIfEmpty(comparison.Threshold)
                .Distinct()
                .Select(threshold => $"{Wording.Exact(threshold * 100)}%")
        );

    /// <summary>
    /// A metric that gates comes first, and a case says more than a mean does. Of equal changes, the later metric
    /// includes the earlier.
    /// </summary>
    private static ComparisonRow? LeadOf(List<ComparisonRow> rows)
    {
        var told = rows.FindAll(row => row.Matters && (row.Of.IsChange || row.Of.IsSuspicion));
        return told.Where(row => row.Verdict == told[0].Verdict)
            .MaxBy(row =>
                (
                    row.Of.Gated,
                    !row.IsOverall,
                    row.Of.Flags.Count == 0,
                    Math.Round(row.Of.CertainSize, 1),
                    row.Of.Definition.HasPhases || row.Of.Definition.HasFunctions
                )
            );
    }

    private static string Tell(MetricVerdict lead)
    {
        var opening = lead.Leans is { } side
            ? $"Possibly {VerdictWording.Comparative(lead, side)}"
            : VerdictWording.Opening(lead, lead.Verdict);
        var gate = lead is { Verdict: Verdict.Slower, Gated: false } ? ", not gated" : "";
        return $"{opening}{gate}: {VerdictWording.Where(lead)}: {VerdictWording.Brief(lead)}";
    }

    private static string? OfOverall(PairedComparison comparison, List<ComparisonRow> rows)
    {
        var overall = rows.Where(row => row is { IsOverall: true, Of.IsDecisive: true }).Select(row => row.Of).ToList();
        var worst = overall.MaxBy(one => (one.Verdict == Verdict.Slower, one.IsSuspicion, one.Effect?.Median));
        return worst is null || rows.TrueForAll(row => !row.IsMeasurement || row.Verdict == Verdict.Same) ? null
            : worst.Verdict == Verdict.Slower
                ? $"{VerdictWording.Opening(worst, Verdict.Slower)} overall ({VerdictWording.Brief(worst)})"
            : worst.IsSuspicion
                ? $"Possibly {VerdictWording.Comparative(worst, Verdict.Slower)} overall ({VerdictWording.Brief(worst)})"
            : overall.TrueForAll(one => one.Verdict == Verdict.Same)
            && !comparison.HasRegression
            && !comparison.HasFailure
                ? "The same overall"
            : null;
    }

    private static string OfCounts(PairedComparison comparison, List<ComparisonRow> rows, bool isAlone)
    {
        var byVerdict = rows.GroupBy(row => row.Verdict, row => row.Of)
            .OrderBy(alike => Order.IndexOf(alike.Key))
            .ToList();
        var all = Wording.Count(rows.Count, "measurement");
        if (byVerdict is [] or [{ Key: Verdict.Same }])
        {
            var what =
                isAlone && !rows.Exists(row => row.Of.Definition.IsCounted)
                    ? ""
                    : $" of {Wording.List(rows.SelectMany(row => row.Metrics).Distinct())}";
            return byVerdict is []
                ? "Nothing was compared"
                : $"No change beyond {Threshold(comparison)} in {all}{what}";
        }

        var counts = byVerdict.Select(alike =>
            alike.Key switch
            {
                Verdict.Slower or Verdict.Faster =>
                    $"{alike.Count()} {VerdictWording.Comparative(alike.First(), alike.Key)}",
                Verdict.Failed => $"{alike.Count()} failed",
                Verdict.Unclear => $"{alike.Count()} unclear{Doubt([.. alike])}",
                _ => $"{alike.Count()} the same",
            }
        );
        return $"Of {all}: {string.Join(", ", counts)}";
    }

    private static string? OfOthers(List<ComparisonRow> rows)
    {
        var others = rows.Where(row => row.Of.Effect is not null)
            .DistinctBy(row => row.Of.Metric)
            .Select(row => $"{(row.Of.IsChange ? "" : "possibly ")}{row.Of.Metric} {VerdictWording.Size(row.Of)}")
            .ToList();
        return others.Count == 0 ? null : $"Also {Wording.List(others)}";
    }

    private static string Doubt(List<MetricVerdict> unclear)
    {
        var widest = unclear.MaxBy(one => one.Effect?.High)!;

        // A difference bounds only its own metric.
        var bounds = unclear
            .Where(one => one.Effect?.High > 1 && !one.MayHideRise)
            .GroupBy(one => one.Ratio is null ? $" of {one.Metric}" : "")
            .OrderBy(alike => alike.Key, StringComparer.Ordinal)
            .Select(alike =>
                VerdictWording.Size(alike.MaxBy(one => (one.Ratio ?? one.Difference)!.High)!, one => one.High)
                + alike.Key
            )
            .ToList();
        string?[] parts =
        [
            Leaning(Verdict.Slower),
            Leaning(Verdict.Faster),
            bounds.Count > 0 ? $"at most {Wording.List(bounds)}" : null,
        ];
        return string.Join("; ", parts.OfType<string>()) is { Length: > 0 } said ? $" ({said})" : "";

        string? Leaning(Verdict side) =>
            unclear.Count(one => one.Leans == side) is > 0 and var count
                ? $"{count} leaning {VerdictWording.Comparative(widest, side)}"
                : null;
    }
}
