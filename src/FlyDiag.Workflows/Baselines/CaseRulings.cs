using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Baselines;

/// <summary>Turns a comparison into one ruling for each case.</summary>
internal sealed class CaseRulings(string machine, IEnumerable<WatchedCase> cases)
{
    private readonly Dictionary<CaseId, string> fingerprints = cases.ToDictionary(
        one => one.Id,
        one => one.Fingerprint
    );

    public IEnumerable<Ruling> Of(Comparison comparison) =>
        comparison.Results.GroupBy(result => result.Subject).SelectMany(results => OfSubject(comparison, [.. results]));

    private List<Ruling> OfSubject(Comparison comparison, List<ComparisonResult> results)
    {
        var rulings = results
            .GroupBy(result => result.Id)
            .Select(metrics => RulingOf(metrics.MaxBy(Gravity)!))
            .ToList();
        var overall = comparison
            .Overall.Where(one =>
                one.Subject == results[0].Subject && one is { Cases: > 1, Verdict: Verdict.Slower or Verdict.Faster }
            )
            .MaxBy(one => Gravity(one.AsRow()));
        if (overall is not null)
        {
            // The case that shows it most clearly carries the subject's verdict, unless it has a graver one.
            var timed = results.Where(result => result.Metric == overall.Metric && result.Ratio is not null).ToList();
            var clearest =
                overall.Verdict == Verdict.Slower
                    ? timed.MaxBy(result => (result.Verdict == Verdict.Slower, result.Ratio!.Low))!
                    : timed.MinBy(result => result.Ratio!.High)!;
            var index = rulings.FindIndex(ruling => ruling.Id == clearest.Id);
            if (overall.Verdict == Verdict.Slower || !(rulings[index].IsSlower || rulings[index].Result.LeansSlower))
            {
                rulings[index] = RulingOf(clearest) with { Overall = overall };
            }
        }

        return rulings;

        Ruling RulingOf(ComparisonResult result) =>
            new(
                machine,
                result.Subject,
                result.Case,
                fingerprints[result.Id],
                comparison.Base.Id,
                comparison.Head.Id,
                result
            )
            {
                Threshold = comparison.Threshold,
            };
    }

    private static (bool, bool, bool, bool, double) Gravity(ComparisonResult result) =>
        (
            result.Verdict == Verdict.Slower,
            result.LeansSlower,
            result.Verdict == Verdict.Faster,
            result.Verdict == Verdict.Unclear,
            result.Ratio?.High ?? 0
        );
}
