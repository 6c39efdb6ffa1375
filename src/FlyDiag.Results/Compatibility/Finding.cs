using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Detection;

/// <summary>The released public form of <see cref="AnomalyKind"/>. The members must stay in the same order.</summary>
public enum FindingKind
{
    Step,
    NewestFarOff,
    Stopped,
}

/// <summary>
/// The released public form of <see cref="Anomaly"/>, which covers only the first and the total time.
/// </summary>
public sealed record Finding(FindingKind Kind, SeriesKey Series, CommitInfo Before, CommitInfo After, double? Ratio)
{
    public bool IsRegression => Kind == FindingKind.Stopped || Ratio > 1;
}

public static class Findings
{
    public static IReadOnlyList<Finding> In(History history) =>
        [
            .. from anomaly in Anomalies.In(history.Whole)
            let key = SeriesKey.Of(anomaly.Series)
            where key is not null
            select new Finding((FindingKind)anomaly.Kind, key, anomaly.Before, anomaly.After, anomaly.Ratio),
        ];
}
