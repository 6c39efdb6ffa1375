using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Baselines;

/// <summary>One metric of a case, as it is to be measured now.</summary>
/// <param name="Fingerprint">It is the case's.</param>
/// <param name="Baseline">Null where no ancestor was ever measured.</param>
/// <param name="LastCheck">It is the comparison of the case's last night, if that was with the same baseline.</param>
internal sealed record Watch(CaseMetric Key, string Fingerprint, Baseline? Baseline, PairedComparison? LastCheck = null)
{
    public CaseId Id => Key.Id;

    public Baseline At(string commit) => new(Id.Subject, Id.Case, commit, Fingerprint);

    /// <summary>Gives one entry for each case, and one more for each of its metrics that differs from most.</summary>
    public static List<Baseline> Compact(IEnumerable<(Watch Watch, Baseline? Baseline)> baselines)
    {
        List<Baseline> entries = [];
        foreach (var ofCase in baselines.Where(entry => entry.Baseline is not null).GroupBy(entry => entry.Watch.Id))
        {
            var usual = ofCase.CountBy(entry => entry.Baseline!).MaxBy(alike => alike.Value).Key;
            var others = ofCase.Where(entry => entry.Baseline != usual);
            entries.AddRange([
                usual,
                .. others.Select(entry => entry.Baseline! with { Metric = entry.Watch.Key.Metric }),
            ]);
        }

        return entries;
    }
}
