using System.Diagnostics;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Tracks what an editor would show during one sample: every list of diagnostics as it arrives, stale or not. This
/// measures how long the errors that the change did not touch disappear from the screen.
/// </summary>
/// <param name="wasShowing">Whether the untouched errors were on screen before the change.</param>
internal sealed class Screen(Expectation expectation, bool wasShowing)
{
    /// <summary>
    /// For each untouched error that has been on screen, the timestamp since which it has been missing, or null while
    /// it is shown.
    /// </summary>
    private readonly Dictionary<ExpectedDiagnostic, long?> missingSince = wasShowing
        ? expectation.Untouched.Distinct().ToDictionary(error => error, _ => (long?)null)
        : [];

    private TimeSpan longestBlank;

    /// <summary>The timestamps of the keys that were typed before the timed one.</summary>
    public List<long> Keys { get; } = [];

    public List<(long Arrived, int Count)> Lists { get; } = [];

    /// <summary>
    /// The longest time for which an untouched error was missing, or null if the document has no such error.
    /// </summary>
    public TimeSpan? Blank => expectation.Untouched.Any() ? longestBlank : null;

    public void Show(long arrived, IReadOnlyList<Diagnostic> list)
    {
        Lists.Add((arrived, list.Count));
        var byLine = list.ToLookup(diagnostic => diagnostic.Line);
        foreach (var error in expectation.Untouched)
        {
            var isKnown = missingSince.TryGetValue(error, out var since);
            if (byLine[error.Line].Any(found => expectation.Meets(found, error)))
            {
                longestBlank = since is { } start
                    ? new[] { longestBlank, Stopwatch.GetElapsedTime(start, arrived) }.Max()
                    : longestBlank;
                missingSince[error] = null;
            }
            else if (isKnown)
            {
                missingSince[error] = since ?? arrived;
            }
        }
    }

    /// <summary>
    /// Returns the times of the keys and the lists, relative to the last key. Returns null unless there were several
    /// keys.
    /// </summary>
    public Burst? BurstUpTo(long lastKey)
    {
        return Keys.Count == 0
            ? null
            : new Burst(
                [.. Keys.Append(lastKey).Select(Ms)],
                [.. Lists.Select(list => new TimelinePoint(Ms(list.Arrived), list.Count))]
            );

        double Ms(long timestamp) => Math.Round(Stopwatch.GetElapsedTime(lastKey, timestamp).TotalMilliseconds, 1);
    }
}
