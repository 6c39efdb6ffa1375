using FlyDiag.Measuring.Comparing;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Baselines;

namespace FlyDiag.Workflows.Nightly;

/// <summary>Keeps each suspicion, with its pairs, until a later night has settled it.</summary>
internal sealed class CarriedSuspicions(IReadOnlyList<Watch> watches, FollowUps followUps)
{
    private readonly Dictionary<CaseId, string> fingerprints = watches
        .DistinctBy(watch => watch.Id)
        .ToDictionary(watch => watch.Id, watch => watch.Fingerprint);

    public List<Doubt> Stored { get; } = [];

    public IEnumerable<Change> Open => Stored.Select(doubt => doubt.Suspicion);

    /// <summary>Adds pairs of the same two commits to each suspicion's, and gives what that confirms.</summary>
    public async Task<List<Change>> TakeUpAsync(IEnumerable<Doubt> earlier, ComparisonOptions options)
    {
        var watched = watches.Select(watch => watch.Key).ToHashSet();
        var isMeasured = earlier.ToLookup(doubt =>
            options.Measure.Includes(doubt.Suspicion.Lead.Definition) && doubt.Suspicion.Covers.All(watched.Contains)
        );
        Stored.AddRange(isMeasured[false]);
        List<Change> confirmed = [];
        foreach (var doubts in isMeasured[true].GroupBy(doubt => (doubt.Suspicion.Before, doubt.Suspicion.After)))
        {
            var valid = doubts.Where(doubt => doubt.Fingerprint == FingerprintOf(doubt.Suspicion));
            var (nights, failures) = (doubts.Max(doubt => doubt.Nights) + 1, followUps.Unchecked.Count);
            var again = options.ForLook(nights, valid.Select(doubt => doubt.Pairs)) with { ChangesOnly = true };
            var covered = doubts.SelectMany(doubt => doubt.Suspicion.Covers);
            var changes = await followUps.ChangesAsync(doubts.Key.Before, doubts.Key.After, covered, again);
            if (followUps.Unchecked.Count > failures)
            {
                Stored.AddRange(doubts);
                continue;
            }

            foreach (var change in changes.Where(change => change.Verdict != Verdict.Faster))
            {
                // The check of a count against time can bring a change that none of the suspicions covers.
                var old = doubts.MaxBy(doubt => doubt.Suspicion.Covers.Intersect(change.Covers).Count())!.Suspicion;
                if (change.IsConfirmed)
                {
                    confirmed.Add(change with { FoundIn = old.FoundIn });
                    continue;
                }

                Add(
                    change with
                    {
                        FoundIn = old.FoundIn,
                        Suspect = old.Suspect,
                        SuspectTitle = old.SuspectTitle,
                    },
                    nights
                );
            }
        }

        return confirmed;
    }

    public void Add(Change suspicion, int nights = 1)
    {
        var measured = suspicion.Lead.Case is null ? [suspicion.Lead] : suspicion.Verdicts;
        Stored.Add(
            new Doubt(
                suspicion,
                FingerprintOf(suspicion),
                nights,
                [.. measured.SelectMany(verdict => verdict.Readings)]
            )
        );
    }

    private string FingerprintOf(Change suspicion) =>
        Fingerprints.Of([.. suspicion.Covers.Select(key => fingerprints[key.Id]).Order(StringComparer.Ordinal)]);
}
