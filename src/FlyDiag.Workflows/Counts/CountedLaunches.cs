using System.Collections.Concurrent;
using FlyDiag.Measuring;
using FlyDiag.Results;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Counts;

/// <summary>
/// The counting launches that this command has made of commits and releases, so that a bisection counts each revision
/// only once. They are not kept for a later command, since nothing can list all that a count depends on.
/// </summary>
internal sealed class CountedLaunches
{
    private readonly ConcurrentDictionary<string, List<IReadOnlyList<CountedCase>>> byKey = [];

    /// <summary>
    /// Returns the key of a subject's launches at one revision. The key includes all of the cases, since a case's count
    /// depends a little on the cases that ran before it.
    /// </summary>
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
