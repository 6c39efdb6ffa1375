namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// How long a silence ends a sample that has no end signal. A short one is believed only once the list looks as the
/// last pass left it: how long the pauses were says little, since a busy machine can deliver two lists together.
/// </summary>
internal sealed class QuietWindow(SubjectTimes times)
{
    /// <summary>For a list that may still lack a phase.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private const double PauseMargin = 1.5;

    /// <summary>How the last pass ended, with the marker's error in the text and without.</summary>
    private readonly Dictionary<bool, int> usualOutlines = [];
    private TimeSpan longestPause;
    private TimeSpan longestRelapse;

    /// <summary>Until the case is primed, no list is taken for the usual one.</summary>
    public bool IsLearning { get; set; } = true;

    public TimeSpan For(Observation observation)
    {
        var isUsual =
            !IsLearning
            && usualOutlines.TryGetValue(HasMarker(observation), out var usual)
            && usual == observation.Outline;
        return isUsual
            ? Longest(times.Quiet, PauseMargin * longestRelapse)
            : Longest(times.Quiet, Patience, PauseMargin * longestPause);
    }

    public void Learn(Observation finished)
    {
        usualOutlines[HasMarker(finished)] = finished.Outline;
        foreach (var (outline, length) in finished.Pauses)
        {
            longestPause = Longest(longestPause, length);

            // The list looked finished, and changed all the same: only time can tell here.
            longestRelapse = outline == finished.Outline ? Longest(longestRelapse, length) : longestRelapse;
        }
    }

    private static bool HasMarker(Observation observation) => observation.Expectation.Marker is not null;

    private static TimeSpan Longest(params TimeSpan[] lengths) => lengths.Max();
}
