using System.Diagnostics;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>What an editor would show during one sample: every list as it arrives, stale or not.</summary>
/// <param name="wasShowing">The untouched errors were on screen before the change.</param>
internal sealed class Screen(Expectation expectation, bool wasShowing)
{
    /// <summary>For each untouched error that has been on screen: since when it is missing, if it is.</summary>
    private readonly Dictionary<ExpectedDiagnostic, long?> missingSince = wasShowing
        ? expectation.Untouched.Distinct().ToDictionary(error => error, _ => (long?)null)
        : [];

    private TimeSpan longestBlank;

    public List<long> Keys { get; } = [];

    public List<(long Arrived, int Count)> Lists { get; } = [];

    /// <summary>The longest that an untouched error was missing; null if there is none.</summary>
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

    /// <summary>Null unless there were several keys.</summary>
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
