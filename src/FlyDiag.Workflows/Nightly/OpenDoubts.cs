using FlyDiag.Measuring.Comparing;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Baselines;

namespace FlyDiag.Workflows.Nightly;

/// <summary>Keeps each suspicion, with its pairs, until a later night has settled it.</summary>
internal sealed class OpenDoubts(IReadOnlyList<Watch> watches, FollowUps followUps)
{
    private readonly Dictionary<CaseId, string> fingerprints = watches
        .DistinctBy(watch => watch.Id)
        .ToDictionary(watch => watch.Id, watch => watch.Fingerprint);

    private readonly List<Doubt> carried = [];

    /// <summary>Adds pairs of the same two commits to each doubt's, and gives what that confirms.</summary>
    public async Task<List<Change>> TakeUpAsync(
        IEnumerable<Doubt> stored,
        AcceptedCommits accepted,
        ComparisonOptions options
    )
    {
        List<Change> confirmed = [];
        var isMeasured = stored.ToLookup(doubt => options.Measure.Includes(doubt.Suspicion.Lead.Definition));
        carried.AddRange(isMeasured[false]);
        foreach (var doubts in isMeasured[true].GroupBy(doubt => (doubt.Suspicion.Before, doubt.Suspicion.After)))
        {
            var (before, after) = doubts.Key;
            if (await accepted.AroundAsync(before, after) is not null)
            {
                continue;
            }

            var valid = doubts.Where(doubt => doubt.Fingerprint == FingerprintOf(doubt.Suspicion));
            var nights = doubts.Max(doubt => doubt.Nights) + 1;
            var failures = followUps.Unchecked.Count;
            var changes = await followUps.ChangesAsync(
                before,
                after,
                [.. doubts.SelectMany(doubt => doubt.Suspicion.Covers)],
                options.ForLook(nights, valid.Select(doubt => doubt.Pairs)) with
                {
                    ChangesOnly = true,
                }
            );
            if (followUps.Unchecked.Count > failures)
            {
                carried.AddRange(doubts);
                continue;
            }

            foreach (var change in changes)
            {
                var old = doubts.First(doubt => doubt.Suspicion.Covers.Intersect(change.Covers).Any()).Suspicion;
                var placed = change with { FoundIn = old.FoundIn };
                if (change.IsConfirmed)
                {
                    confirmed.Add(placed);
                    continue;
                }

                carried.Add(DoubtOf(placed with { Suspect = old.Suspect, SuspectTitle = old.SuspectTitle }, nights));
            }
        }

        return confirmed;
    }

    /// <summary>
    /// Joins tonight's suspicions with the older doubts. Of two about the same thing the older stays, which has more
    /// pairs and fewer commits, unless tonight's is larger.
    /// </summary>
    /// <param name="changes">Tonight's, confirmed or not.</param>
    /// <returns>Tonight's suspicions that are new.</returns>
    public List<Change> Merge(IReadOnlyList<Change> changes, CheckedCommit measured)
    {
        var slower = changes.Where(change => change.Verdict == Verdict.Slower).ToList();
        var fresh = changes
            .Where(change => change.Verdict == Verdict.Unclear)
            .Where(suspicion => !slower.Exists(other => other.After == suspicion.After && Includes(other, suspicion)))
            .ToList();
        carried.RemoveAll(doubt =>
            slower
                .Concat(fresh.Where(suspicion => IsLarger(suspicion, doubt.Suspicion)))
                .Any(other => other.Before == doubt.Suspicion.Before && Includes(other, doubt.Suspicion))
            || doubt.Suspicion.Covers.All(one =>
                measured.Against(doubt.Suspicion.Before)?.On(one)?.Verdict is Verdict.Same or Verdict.Faster
            )
        );
        return fresh.FindAll(suspicion =>
            !carried.Exists(doubt => doubt.Suspicion.Before == suspicion.Before && Includes(doubt.Suspicion, suspicion))
        );
    }

    /// <summary>All that the next night takes up.</summary>
    public List<Doubt> With(IEnumerable<Change> fresh) =>
        [.. carried, .. fresh.Select(suspicion => DoubtOf(suspicion, nights: 1))];

    private static bool Includes(Change wide, Change narrow) => !narrow.Covers.Except(wide.Covers).Any();

    private static bool IsLarger(Change one, Change other) =>
        VerdictRule.LeanOf(
            VerdictRule.Quotient(one.Lead.Effect!, other.Lead.Effect!),
            one.Lead.Threshold,
            VerdictRule.SomeLean
        ) == Verdict.Slower;

    private Doubt DoubtOf(Change suspicion, int nights) =>
        new(
            suspicion,
            FingerprintOf(suspicion),
            nights,
            suspicion.Lead.Case is null
                ? suspicion.Lead.Readings
                : [.. suspicion.Verdicts.SelectMany(one => one.Readings)]
        );

    private string FingerprintOf(Change suspicion) =>
        Fingerprints.Of([.. suspicion.Covers.Select(one => fingerprints[one.Id]).Order(StringComparer.Ordinal)]);
}
