using FlyDiag.Results.Metrics;

namespace FlyDiag.Results.Changes;

/// <summary>All the pairs of one metric of a subject, to which a later comparison can add its own.</summary>
internal sealed record MetricPairs(string Subject, string Metric, IReadOnlyList<LaunchPairs> Launches)
{
    /// <summary>
    /// Returns whether every launch has pairs, equally many readings on both sides, and only readings that are valid on
    /// the metric's scale.
    /// </summary>
    public bool IsSound() =>
        Launches.All(launch =>
            launch is { Base.Count: > 0 }
            && launch.Base.Count == launch.Head.Count
            && launch.Base.Concat(launch.Head).All(MetricCatalog.Of(Metric).Scale.CanCompare)
        );
}

/// <summary>The stored state from which <c>compare --continue</c> resumes a comparison.</summary>
/// <param name="Trees">A fingerprint of both revisions' files, and of the machine.</param>
/// <param name="Cases">A fingerprint of each subject on each case.</param>
/// <param name="Looks">The number of commands that have judged these pairs.</param>
/// <param name="Seconds">The time that was spent on measuring these pairs.</param>
internal sealed record StoredPairs(
    string Trees,
    IReadOnlyList<string> Cases,
    int Looks,
    double Seconds,
    IReadOnlyList<MetricPairs> Metrics
);
