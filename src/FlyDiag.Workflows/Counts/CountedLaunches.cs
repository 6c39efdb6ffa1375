using System.Collections.Concurrent;
using FlyDiag.Measuring;
using FlyDiag.Results;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Counts;

/// <summary>
/// The counting launches that this command has made of commits and releases, so that a search counts each only once.
/// None is kept for a later command, since nothing can list all that a count depends on.
/// </summary>
internal sealed class CountedLaunches
{
    private readonly ConcurrentDictionary<string, List<IReadOnlyList<CountedCase>>> byKey = [];

    /// <summary>A case's count depends a little on those before it, so the key has them all.</summary>
    public static string KeyOf(string revision, Subject subject, IEnumerable<Case> cases) =>
        Fingerprints.Of(
            revision,
            subject.Command,
            subject.WorkingDirectory,
            cases.Select(measured => measured.Name + measured.FingerprintFor(subject.Fingerprint))
        );

    public List<IReadOnlyList<CountedCase>> Of(string key) => [.. byKey.GetValueOrDefault(key, [])];

    public void Keep(string key, List<IReadOnlyList<CountedCase>> launches) => byKey[key] = [.. launches];
}
