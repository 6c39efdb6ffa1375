using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Baselines;

/// <summary>One metric of one case that a night is to measure, with the baseline to compare it with.</summary>
/// <param name="Fingerprint">The case's current fingerprint.</param>
/// <param name="Baseline">The baseline, or null if no ancestor was ever measured.</param>
/// <param name="LastCheck">The comparison from the case's previous night, if that night used the same baseline.</param>
internal sealed record Watch(CaseMetric Key, string Fingerprint, Baseline? Baseline, PairedComparison? LastCheck = null)
{
    public CaseId Id => Key.Id;

    /// <summary>Returns a baseline for this case at a commit, with the current fingerprint.</summary>
    public Baseline At(string commit) => new(Id.Subject, Id.Case, commit, Fingerprint);

    /// <summary>
    /// Returns the baselines in their stored form: one entry for each case, with the baseline that most of its metrics
    /// have, and one more entry for each metric that has another.
    /// </summary>
    public static List<Baseline> Compact(IEnumerable<(Watch Watch, Baseline? Baseline)> baselines)
    {
        List<Baseline> entries = [];
        foreach (var ofCase in baselines.Where(entry => entry.Baseline is not null).GroupBy(entry => entry.Watch.Id))
        {
            var usual = ofCase.CountBy(entry => entry.Baseline!).MaxBy(tally => tally.Value).Key;
            var exceptions = ofCase.Where(entry => entry.Baseline != usual);
            entries.AddRange([
                usual,
                .. exceptions.Select(entry => entry.Baseline! with { Metric = entry.Watch.Key.Metric }),
            ]);
        }

        return entries;
    }
}
