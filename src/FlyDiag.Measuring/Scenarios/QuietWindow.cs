using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// How long a silence ends a sample. A short one is believed only once the list looks as the last pass left it: how
/// long the pauses were says little, since a busy machine can deliver two lists together.
/// </summary>
internal sealed class QuietWindow(SubjectTimes times, SubjectProfile subject, CaseProfile measured)
{
    private const double PauseMargin = 1.5;

    /// <summary>A phase that is due right at the end of the patience still has work to do.</summary>
    private const double PatienceMargin = 1.15;

    /// <summary>Late work that stays away this often was the runtime's own housekeeping.</summary>
    private const int MostPassesWithoutTail = 2;

    /// <summary>For a pushed list that may still lack a phase.</summary>
    private static readonly TimeSpan Doubt = TimeSpan.FromSeconds(1);

    private Observation? learnt;

    /// <summary>Wait for the whole of the subject's patience.</summary>
    public bool IsPatient { get; set; }

    /// <param name="hasEndSignal">Silence is then needed only where a further phase has been seen.</param>
    public TimeSpan For(Observation observation, bool hasEndSignal)
    {
        var least = hasEndSignal ? TimeSpan.Zero : times.Quiet;
        var usual = measured.UsualPasses.GetValueOrDefault(observation.Expectation.Kind);
        if (measured.IsPrimed && usual?.Outline == observation.Outline)
        {
            return Longest(least, PauseMargin * usual.Relapse, usual.Tail);
        }

        var doubt =
            IsPatient ? times.Patience * PatienceMargin
            : hasEndSignal ? TimeSpan.Zero
            : new[] { Doubt, times.Patience }.Min();
        return Longest(least, doubt, PauseMargin * subject.LongestPause);
    }

    /// <summary>Call once the sample is over, and again if a late list has changed it.</summary>
    public void Learn(Observation finished)
    {
        var kind = finished.Expectation.Kind;
        var usual = measured.UsualPasses.TryGetValue(kind, out var known)
            ? known
            : measured.UsualPasses[kind] = new UsualPass();
        usual.Outline = finished.Outline;
        foreach (var (outline, length) in finished.Pauses)
        {
            subject.LongestPause = Longest(subject.LongestPause, length);
            usual.Relapse = outline == finished.Outline ? Longest(usual.Relapse, length) : usual.Relapse;
        }

        if (finished.LateWork - finished.Total is { } tail)
        {
            (usual.Tail, usual.PassesWithoutTail) = (Longest(usual.Tail, tail + times.Quiet), 0);

            // Only what comes again is worth every later case's wait.
            subject.LongestPause = measured.IsPrimed ? Longest(subject.LongestPause, tail) : subject.LongestPause;
        }
        else if (learnt != finished && ++usual.PassesWithoutTail >= MostPassesWithoutTail)
        {
            usual.Tail = TimeSpan.Zero;
        }

        learnt = finished;
    }

    private static TimeSpan Longest(params TimeSpan[] lengths) => lengths.Max();
}
