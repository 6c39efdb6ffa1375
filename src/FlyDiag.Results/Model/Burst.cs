namespace FlyDiag.Results.Model;

/// <summary>
/// The keystrokes and diagnostics of one sample of typing. Times are in milliseconds after the last keystroke, so most
/// are negative.
/// </summary>
/// <param name="KeysMs">The time of each keystroke.</param>
/// <param name="Lists">Every list of diagnostics that arrived, including stale lists.</param>
public sealed record Burst(IReadOnlyList<double> KeysMs, IReadOnlyList<TimelinePoint> Lists);
