using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>The answer of a comparison. It claims no change only when every measurement decided so.</summary>
internal static class ComparisonHeadline
{
    public static List<string> Of(PairedComparison comparison, List<ComparisonRow> rows)
    {
        var measurements = rows.FindAll(row => row.IsMeasurement);
        var lead = LeadOf(rows);
        var flagged = measurements.Count(row => row.Of.Flags.Count > 0);
        string?[] sentences =
        [
            lead is null ? null : Tell(lead.Of),
            lead is { IsOverall: true } ? null : OfOverall(comparison, rows),
            measurements is [var only] && only == lead ? null : Tally(comparison, measurements, isAlone: lead is null),
            OfOthers(rows.FindAll(row => !row.Of.IsDecisive && row.Matters && row.Of.Metric != lead?.Of.Metric)),
            flagged > 0 ? $"{flagged} flagged as doubtful" : null,
            comparison.HasUncheckedGate ? "A gate was not checked" : null,
            comparison.Partial ? "Interrupted" : null,
        ];
        return [.. sentences.OfType<string>()];
    }

    public static string Threshold(PairedComparison comparison)
    {
        var thresholds = comparison.Verdicts.Where(verdict => verdict.IsDecisive).Select(verdict => verdict.Threshold);
        return Wording.List(
            thresholds
                .DefaultIfEmpty(comparison.Threshold)
                .Distinct()
                .Select(threshold => $"{Wording.Exact(threshold * 100)}%")
        );
    }

    /// <summary>Of the gravest rows, a case says more than a mean does, and the total includes the first time.</summary>
    private static ComparisonRow? LeadOf(List<ComparisonRow> rows) =>
        rows.Where(row => row.Matters && row.Of.Severity <= Severity.Gain)
            .MaxBy(row =>
                (
                    -(int)row.Of.Severity,
                    row.Of.Gated,
                    !row.IsOverall,
                    row.Of.Flags.Count == 0,
                    Math.Round(row.Of.CertainSize, 1),
                    row.Of.Definition.HasPhases || row.Of.Definition.HasFunctions
                )
            );

    private static string Tell(MetricVerdict lead)
    {
        var finding = lead switch
        {
            { Verdict: not Verdict.Failed } => $": {VerdictWording.Brief(lead)}",
            { HeadStatus: { } status and not CaseStatus.Ok } => $": head {ResultJson.NameOf(status)}",
            { BaseStatus: { } status and not CaseStatus.Ok } => $": base {ResultJson.NameOf(status)}",
            _ => "",
        };
        return $"{Wording.Capitalized(VerdictWording.Label(lead))}: {VerdictWording.Where(lead)}{finding}";
    }

    private static string? OfOverall(PairedComparison comparison, List<ComparisonRow> rows)
    {
        var overall = rows.Where(row => row is { IsOverall: true, Of.IsDecisive: true }).Select(row => row.Of).ToList();
        if (overall.Count == 0 || rows.TrueForAll(row => !row.IsMeasurement || row.Verdict == Verdict.Same))
        {
            return null;
        }

        if (overall.Find(verdict => verdict.Severity is Severity.Regression or Severity.Suspicion) is { } worst)
        {
            return $"{Wording.Capitalized(VerdictWording.Label(worst))} overall ({VerdictWording.Brief(worst)})";
        }

        var isSame = overall.TrueForAll(verdict => verdict.Verdict == Verdict.Same);
        return isSame && !comparison.HasRegression && !comparison.HasFailure ? "The same overall" : null;
    }

    private static string Tally(PairedComparison comparison, List<ComparisonRow> rows, bool isAlone)
    {
        var all = Wording.Count(rows.Count, "measurement");
        if (rows.Count == 0)
        {
            return "Nothing was compared";
        }

        if (rows.TrueForAll(row => row.Verdict == Verdict.Same))
        {
            var isPlain = isAlone && !rows.Exists(row => row.Of.Definition.IsCounted);
            var what = isPlain ? "" : $" of {Wording.List(rows.SelectMany(row => row.Metrics).Distinct())}";
            return $"No change beyond {Threshold(comparison)} in {all}{what}";
        }

        var counts = rows.Select(row => row.Of)
            .OrderBy(verdict => verdict.Severity)
            .GroupBy(verdict => verdict.Verdict)
            .Select(alike =>
                alike.Key switch
                {
                    Verdict.Unclear => $"{alike.Count()} unclear{Bounds([.. alike])}",
                    Verdict.Same => $"{alike.Count()} the same",
                    _ => $"{alike.Count()} {VerdictWording.Label(alike.First())}",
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

    /// <summary>Says which way unclear verdicts lean, and what they rule out. A difference bounds only its own metric.</summary>
    private static string Bounds(List<MetricVerdict> unclear)
    {
        var leanings = unclear
            .Where(verdict => verdict.Leans is not null)
            .GroupBy(verdict => verdict.Leans!.Value)
            .Select(alike => $"{alike.Count()} leaning {VerdictWording.Comparative(alike.First(), alike.Key)}");
        var bounds = unclear
            .Where(verdict => verdict.Effect?.High > 1 && !verdict.MayHideRise)
            .GroupBy(verdict => verdict.Ratio is null ? $" of {verdict.Metric}" : "")
            .OrderBy(alike => alike.Key, StringComparer.Ordinal)
            .Select(alike =>
                VerdictWording.Size(alike.MaxBy(verdict => (verdict.Ratio ?? verdict.Difference)!.High)!, estimate =>
                    estimate.High
                ) + alike.Key
            )
            .ToList();
        var parts = bounds.Count > 0 ? leanings.Append($"at most {Wording.List(bounds)}") : leanings;
        return parts.Any() ? $" ({string.Join("; ", parts)})" : "";
    }
}
