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
        var byVerdict = Ranked(comparison).GroupBy(result => result.Verdict).ToList();
        var all = Wording.Count(comparison.Results.Count, "measurement");
        if (byVerdict is [] or [{ Key: Verdict.Same }])
        {
            return byVerdict is [] ? "Nothing was compared" : $"No change beyond {Threshold(comparison)} in {all}";
        }

        var counts = byVerdict.Select(results =>
            results.Key switch
            {
                Verdict.Slower => $"{results.Count()} slower{Largest(results)}",
                Verdict.Failed => $"{results.Count()} failed",
                Verdict.Unclear => $"{results.Count()} unclear",
                Verdict.Faster => $"{results.Count()} faster{Largest(results)}",
                _ => $"{results.Count()} the same",
            }
        );
        return $"Of {all}: {string.Join(", ", counts)}";
    }

    public static string Threshold(Comparison comparison) => $"{Wording.Exact(comparison.Threshold * 100)}%";

    private static string Largest(IEnumerable<ComparisonResult> results) =>
        results.First().Ratio is { } ratio
            ? $" ({(results.Count() > 1 ? "up to " : "")}{Wording.Change(ratio.Median)})"
            : "";
}
