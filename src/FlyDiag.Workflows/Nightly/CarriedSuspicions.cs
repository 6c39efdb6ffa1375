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

    /// <summary>The open suspicions with their pairs, as tonight's checkpoint is to store them.</summary>
    public List<StoredSuspicion> Stored { get; } = [];

    public IEnumerable<Change> Open => Stored.Select(carried => carried.Suspicion);

    /// <summary>
    /// Measures more pairs of each earlier suspicion's two commits, and returns the slowdowns that this confirms. A
    /// suspicion is kept if it still leans, or if it cannot be measured tonight.
    /// </summary>
    public async Task<List<Change>> ResumeAsync(IEnumerable<StoredSuspicion> earlier, ComparisonOptions options)
    {
        var watched = watches.Select(watch => watch.Key).ToHashSet();
        var byIsMeasured = earlier.ToLookup(carried =>
            options.Measure.Includes(carried.Suspicion.Lead.Definition)
            && carried.Suspicion.Covers.All(watched.Contains)
        );
        Stored.AddRange(byIsMeasured[false]);
        List<Change> confirmed = [];
        foreach (
            var ofRange in byIsMeasured[true].GroupBy(carried => (carried.Suspicion.Before, carried.Suspicion.After))
        )
        {
            var withValidPairs = ofRange.Where(carried => carried.Fingerprint == FingerprintOf(carried.Suspicion));
            var (nights, failuresBefore) = (ofRange.Max(carried => carried.Nights) + 1, followUps.Unchecked.Count);
            var nextLook = options.ForLook(nights, withValidPairs.Select(carried => carried.Pairs)) with
            {
                ChangesOnly = true,
            };
            var covered = ofRange.SelectMany(carried => carried.Suspicion.Covers);
            var changes = await followUps.ChangesAsync(ofRange.Key.Before, ofRange.Key.After, covered, nextLook);
            if (followUps.Unchecked.Count > failuresBefore)
            {
                Stored.AddRange(ofRange);
                continue;
            }

            foreach (var change in changes.Where(change => change.Verdict != Verdict.Faster))
            {
                // The change inherits from the suspicion that overlaps it most. There may be no overlap at all, because
                // the check of a count against time can find a change that no suspicion covers.
                var closest = ofRange
                    .MaxBy(carried => carried.Suspicion.Covers.Intersect(change.Covers).Count())!
                    .Suspicion;
                if (change.IsConfirmed)
                {
                    confirmed.Add(change with { FoundIn = closest.FoundIn });
                    continue;
                }

                Add(
                    change with
                    {
                        FoundIn = closest.FoundIn,
                        Suspect = closest.Suspect,
                        SuspectTitle = closest.SuspectTitle,
                    },
                    nights
                );
            }
        }

        return confirmed;
    }

    /// <summary>Keeps a suspicion for the next night, with the pairs behind its verdicts.</summary>
    public void Add(Change suspicion, int nights = 1)
    {
        var measured = suspicion.Lead.Case is null ? [suspicion.Lead] : suspicion.Verdicts;
        Stored.Add(
            new StoredSuspicion(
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
