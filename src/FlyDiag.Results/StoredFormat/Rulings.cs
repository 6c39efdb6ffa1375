using FlyDiag.Results.Changes;

namespace FlyDiag.Results.Model;

/// <summary>Spells one commit's changes and verdicts as rulings.</summary>
/// <param name="comparisons">All that were made for it.</param>
internal sealed class Rulings(Run run, IReadOnlyList<PairedComparison> comparisons)
{
    /// <summary>
    /// One for each case and culprit. A case with one culprit has the range in which it was found, and its size there.
    /// </summary>
    public List<Ruling> Of(IEnumerable<Change> changes) =>
        [
            .. from change in changes
            where change.IsConfirmed && ComparisonFormat.IsTime(change.Lead)
            from ruling in CasesOf(change)
            group (Change: change, Ruling: ruling) by ruling.Id into ofCase
            let parts = ofCase
                .GroupBy(one => (one.Change.Culprit, one.Change.Culprit is null ? one.Change.Before : null))
                .Select(alike => alike.MaxBy(one => (one.Ruling.Overall is not null, Gravity(one.Ruling.Result))))
                .ToList()
            from part in parts
            let grown = ofCase.FirstOrDefault(one =>
                one.Change.Culprit == part.Change.Culprit && one.Change.Grew is not null
            )
            select (parts.Count == 1 ? Widened(part.Ruling, part.Change.Range) : part.Ruling) with
            {
                Grew = grown.Change?.Grew,
                FlameGraph = grown.Change?.FlameGraph,
            },
        ];

    /// <summary>For each of these cases that was compared, its gravest time.</summary>
    public IEnumerable<Ruling> OfCases(IReadOnlySet<CaseId> cases) =>
        from comparison in comparisons
        from result in ComparisonFormat.Write(comparison).Results
        where cases.Contains(result.Id)
        group RulingOf(result, comparison.Base.Id, comparison.Head.Id, comparison.Threshold) by result.Id into ofCase
        select ofCase.MaxBy(ruling => Gravity(ruling.Result));

    private IEnumerable<Ruling> CasesOf(Change change)
    {
        var whole = change.Verdicts.FirstOrDefault(one => one.Case is null);
        var cases = change.Verdicts.Where(one => one.Case is not null).ToList();
        var shown =
            cases.Count > 0
                ? cases
                : VerdictsIn(change.Before, change.After)
                    .Where(one => one.Case is not null && change.Covers.Contains(one.Covers.Single()))
                    .OrderByDescending(one => one.CertainSize)
                    .Take(1);
        return shown.Select(
            (one, index) =>
                RulingOf(ComparisonFormat.ResultOf(one, comparisons), change.Before, change.After, one.Threshold) with
                {
                    Overall = index == 0 && whole is not null ? ComparisonFormat.OverallOf(whole) : null,
                    Culprit = change.Culprit,
                    CulpritTitle = change.CulpritTitle,
                }
        );
    }

    private Ruling Widened(Ruling part, CommitRange range) =>
        VerdictsIn(range.Before, range.After)
            .FirstOrDefault(one =>
                (one.Subject, one.Case, one.Metric) == (part.Subject, part.Case, ResultJson.NameOf(part.Result.Metric))
            )
            is { } wide
        && (wide.Verdict == part.Result.Verdict || part.Overall is not null)
            ? part with
            {
                Before = range.Before,
                After = range.After,
                Result = ComparisonFormat.ResultOf(wide, comparisons),
            }
            : part;

    private IEnumerable<MetricVerdict> VerdictsIn(string before, string after) =>
        comparisons.Where(one => (one.Base.Id, one.Head.Id) == (before, after)).SelectMany(one => one.Verdicts);

    private Ruling RulingOf(ComparisonResult result, string before, string after, double threshold)
    {
        var measured = run.Results.FirstOrDefault(one => (one.Subject, one.Case) == (result.Subject, result.Case));
        var (machine, fingerprint) = (run.Machine.Fingerprint, measured?.Fingerprint ?? "");
        return new Ruling(machine, result.Subject, result.Case, fingerprint, before, after, result)
        {
            Threshold = threshold,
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
