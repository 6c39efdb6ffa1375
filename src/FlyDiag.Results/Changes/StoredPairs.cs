using FlyDiag.Results.Metrics;

namespace FlyDiag.Results.Changes;

/// <summary>All that one metric of a subject has of pairs, for a later comparison to go on from.</summary>
internal sealed record MetricPairs(string Subject, string Metric, IReadOnlyList<LaunchPairs> Launches)
{
    public bool IsSound() =>
        Launches.All(launch =>
            launch is { Base.Count: > 0 }
            && launch.Base.Count == launch.Head.Count
            && launch.Base.Concat(launch.Head).All(MetricCatalog.Of(Metric).Scale.Holds)
        );
}

/// <summary>What <c>compare --continue</c> takes up.</summary>
/// <param name="Trees">A fingerprint of both revisions' files, and of the machine.</param>
/// <param name="Cases">A fingerprint of each subject on each case.</param>
/// <param name="Looks">How many commands have judged these pairs.</param>
/// <param name="Seconds">That taking them took.</param>
internal sealed record StoredPairs(
    string Trees,
    IReadOnlyList<string> Cases,
    int Looks,
    double Seconds,
    IReadOnlyList<MetricPairs> Metrics
);
