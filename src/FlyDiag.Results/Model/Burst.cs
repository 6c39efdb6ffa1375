namespace FlyDiag.Results.Model;

/// <summary>One sample of typing. Times are milliseconds after the last key, so most are negative.</summary>
/// <param name="Lists">Every list that arrived, stale ones too.</param>
public sealed record Burst(IReadOnlyList<double> KeysMs, IReadOnlyList<TimelinePoint> Lists);
