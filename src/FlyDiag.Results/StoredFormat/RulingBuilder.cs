using FlyDiag.Results.Changes;

namespace FlyDiag.Results.Model;

/// <summary>Converts the changes and verdicts of one commit into rulings, for the oldest stored format.</summary>
/// <param name="comparisons">All comparisons that were made for that commit.</param>
internal sealed class RulingBuilder(Run run, IReadOnlyList<PairedComparison> comparisons)
{
    /// <summary>
    /// Returns the confirmed changes of the first and total time as rulings, one for each case and culprit. If a case
    /// has only one, that ruling has the range in which the change was found, and the change's size over that range.
    /// </summary>
    public List<Ruling> Of(IEnumerable<Change> changes)
    {
        var byCase = changes
            .Where(change => change.IsConfirmed && ComparisonFormat.IsTime(change.Lead))
            .SelectMany(change => CaseRulingsOf(change), (change, ruling) => (Change: change, Ruling: ruling))
            .GroupBy(entry => entry.Ruling.Id);
        List<Ruling> rulings = [];
        foreach (var caseEntries in byCase)
        {
            // One ruling is kept for each culprit. Changes without a culprit are distinguished by their base commit.
            var kept = caseEntries
                .GroupBy(entry => (entry.Change.Culprit, entry.Change.Culprit is null ? entry.Change.Before : null))
                .Select(sameCulprit =>
                    sameCulprit.MaxBy(entry => (entry.Ruling.Overall is not null, SeverityKey(entry.Ruling.Result)))
                )
                .ToList();
            foreach (var part in kept)
            {
                var profiled = caseEntries.FirstOrDefault(entry =>
                    entry.Change.Culprit == part.Change.Culprit && entry.Change.Grew is not null
                );
                var ruling = kept.Count == 1 ? Widened(part.Ruling, part.Change.Range) : part.Ruling;
                rulings.Add(ruling with { Grew = profiled.Change?.Grew, FlameGraph = profiled.Change?.FlameGraph });
            }
        }

        return rulings;
    }

    /// <summary>
    /// Returns a ruling for each of these cases that was compared, from its most severe verdict on the first or total
    /// time.
    /// </summary>
    public IEnumerable<Ruling> OfCases(IReadOnlySet<CaseId> cases) =>
        from comparison in comparisons
        from result in ComparisonFormat.Write(comparison).Results
        where cases.Contains(result.Id)
        group RulingOf(
            result,
            comparison.Base.Id,
            comparison.Head.Id,
            comparison.Threshold
        ) by result.Id into caseRulings
        select caseRulings.MaxBy(ruling => SeverityKey(ruling.Result));

    /// <summary>
    /// Returns a ruling for each case that has its own verdict in the change. If the change has only a verdict on the
    /// whole subject, the case that shows it most clearly represents it.
    /// </summary>
    private IEnumerable<Ruling> CaseRulingsOf(Change change)
    {
        var subjectVerdict = change.Verdicts.FirstOrDefault(verdict => verdict.Case is null);
        var cases = change.Verdicts.Where(verdict => verdict.Case is not null).ToList();
        var shown =
            cases.Count > 0
                ? cases
                : VerdictsIn(change.Before, change.After)
                    .Where(verdict => verdict.Case is not null && change.Covers.Contains(verdict.Covers.Single()))
                    .OrderByDescending(verdict => verdict.SmallestChange)
                    .Take(1);
        return shown.Select(
            (verdict, index) =>
                RulingOf(
                    ComparisonFormat.ResultOf(verdict, comparisons),
                    change.Before,
                    change.After,
                    verdict.Threshold
                ) with
                {
                    Overall =
                        index == 0 && subjectVerdict is not null ? ComparisonFormat.OverallOf(subjectVerdict) : null,
                    Culprit = change.Culprit,
                    CulpritTitle = change.CulpritTitle,
                }
        );
    }

    /// <summary>
    /// Restates a ruling for the wider range in which its change was found. Returns it unchanged if that range has no
    /// verdict on the case, or if that verdict differs and the ruling is not about the whole subject.
    /// </summary>
    private Ruling Widened(Ruling part, CommitRange range)
    {
        var wide = VerdictsIn(range.Before, range.After)
            .FirstOrDefault(verdict =>
                (verdict.Subject, verdict.Case, verdict.Metric)
                == (part.Subject, part.Case, ResultJson.NameOf(part.Result.Metric))
            );
        if (wide is null || (wide.Verdict != part.Result.Verdict && part.Overall is null))
        {
            return part;
        }

        return part with
        {
            Before = range.Before,
            After = range.After,
            Result = ComparisonFormat.ResultOf(wide, comparisons),
        };
    }

    private IEnumerable<MetricVerdict> VerdictsIn(string before, string after) =>
        comparisons
            .Where(comparison => (comparison.Base.Id, comparison.Head.Id) == (before, after))
            .SelectMany(comparison => comparison.Verdicts);

    private Ruling RulingOf(ComparisonResult result, string before, string after, double threshold)
    {
        var measured = run.Results.FirstOrDefault(candidate =>
            (candidate.Subject, candidate.Case) == (result.Subject, result.Case)
        );
        var (machine, fingerprint) = (run.Machine.Fingerprint, measured?.Fingerprint ?? "");
        return new Ruling(machine, result.Subject, result.Case, fingerprint, before, after, result)
        {
            Threshold = threshold,
        };
    }

    /// <summary>Returns a key that is greater for a more severe result.</summary>
    private static (bool, bool, bool, bool, double) SeverityKey(ComparisonResult result) =>
        (
            result.Verdict == Verdict.Slower,
            result.LeansSlower,
            result.Verdict == Verdict.Faster,
            result.Verdict == Verdict.Unclear,
            result.Ratio?.High ?? 0
        );
}
