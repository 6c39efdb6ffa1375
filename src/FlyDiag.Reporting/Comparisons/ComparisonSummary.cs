using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>What the chart and the Markdown both say of a comparison.</summary>
internal static class ComparisonSummary
{
    /// <summary>Most in need of attention first.</summary>
    public static IReadOnlyList<Verdict> Order { get; } =
    [Verdict.Slower, Verdict.Failed, Verdict.Unclear, Verdict.Faster, Verdict.Same];

    /// <summary>By verdict; a change, by its size.</summary>
    public static List<ComparisonResult> Ranked(Comparison comparison) =>
        [
            .. Order.SelectMany(verdict =>
                comparison
                    .Results.Where(result => result.Verdict == verdict)
                    .OrderByDescending(result =>
                        verdict is Verdict.Slower or Verdict.Faster ? Math.Abs(Math.Log(result.Ratio?.Median ?? 1)) : 0
                    )
            ),
        ];

    /// <summary>Holds none of the user's text. It claims no change only when every measurement decided so.</summary>
    public static string Headline(Comparison comparison)
    {
        var sentences = new[]
        {
            OfOverall(comparison),
            OfCases(comparison),
            OfResources(comparison),
            OfFlags(comparison),
        }.OfType<string>();
        return string.Join(". ", sentences);
    }

    private static string? OfOverall(Comparison comparison)
    {
        var overall = comparison.Overall.Where(result => result.Cases > 1).ToList();
        var worst = overall.MaxBy(result => (result.Verdict == Verdict.Slower, result.Ratio!.Median));
        return worst is null || comparison.Results.All(result => result.Verdict == Verdict.Same) ? null
            : worst.Verdict == Verdict.Slower ? $"Slower overall ({Wording.Change(worst.Ratio!.Median)})"
            : worst.LeansSlower ? $"Possibly slower overall ({Wording.Change(worst.Ratio!.Median)})"
            : overall.All(result => result.Verdict == Verdict.Same)
            && !comparison.HasRegression
            && !comparison.HasFailure
                ? "The same overall"
            : null;
    }

    private static string OfCases(Comparison comparison)
    {
        var byVerdict = Ranked(comparison).GroupBy(result => result.Verdict).ToList();
        var all = Wording.Count(comparison.Results.Count, "measurement");
        if (byVerdict is [] or [{ Key: Verdict.Same }])
        {
            var what = OfResources(comparison) is null ? "change" : "change in time";
            return byVerdict is [] ? "Nothing was compared" : $"No {what} beyond {Threshold(comparison)} in {all}";
        }

        var counts = byVerdict.Select(results =>
            results.Key switch
            {
                Verdict.Slower => $"{results.Count()} slower{Largest(results)}",
                Verdict.Failed => $"{results.Count()} failed",
                Verdict.Unclear => $"{results.Count()} unclear{Doubt(results)}",
                Verdict.Faster => $"{results.Count()} faster{Largest(results)}",
                _ => $"{results.Count()} the same",
            }
        );
        return $"Of {all}: {string.Join(", ", counts)}";
    }

    private static string? OfResources(Comparison comparison)
    {
        var grown = comparison
            .Resources.Where(result => result.Verdict == Verdict.Slower)
            .GroupBy(result => result.Metric, result => result.Ratio!.Median)
            .Select(ratios => $"{Wording.Name(ratios.Key)} ({Wording.Change(ratios.Max())})")
            .ToList();
        return grown.Count == 0 ? null : $"More {Wording.List(grown)}";
    }

    private static string? OfFlags(Comparison comparison) =>
        comparison.Results.Count(result => result.Flags.Count > 0) is > 0 and var flagged
            ? $"{flagged} flagged as doubtful"
            : null;

    private static string Doubt(IEnumerable<ComparisonResult> unclear)
    {
        var leaning = unclear.Count(result => result.LeansSlower);
        var lean = leaning == 0 ? "" : $"{leaning} leaning slower; ";
        return unclear.Max(result => result.Ratio?.High) is > 1 and var bound
            ? $" ({lean}at most {Wording.Change(bound)})"
            : "";
    }

    public static string Threshold(Comparison comparison) => $"{Wording.Exact(comparison.Threshold * 100)}%";

    private static string Largest(IEnumerable<ComparisonResult> results) =>
        results.First().Ratio is { } ratio
            ? $" ({(results.Count() > 1 ? "up to " : "")}{Wording.Change(ratio.Median)})"
            : "";
}
