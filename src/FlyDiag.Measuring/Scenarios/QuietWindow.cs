using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Decides how long a subject must be silent before a sample ends. A short silence is enough only if the list looks
/// like the final list of the previous pass. The length of earlier pauses alone is a poor guide, because a busy machine
/// can deliver two lists together.
/// </summary>
internal sealed class QuietWindow(SubjectTimes times, SubjectProfile subject, CaseProfile measured)
{
    private const double PauseMargin = 1.5;

    /// <summary>
    /// Lengthens the patience, because a phase that starts right at its end still needs time to work.
    /// </summary>
    private const double PatienceMargin = 1.15;

    /// <summary>
    /// After this many passes without late work, earlier late work is put down to the runtime's housekeeping, and is no
    /// longer waited for.
    /// </summary>
    private const int MostPassesWithoutTail = 2;

    /// <summary>
    /// How long to wait after a pushed list that looks unfamiliar, since a further phase of diagnostics may follow.
    /// </summary>
    private static readonly TimeSpan UnfamiliarListWait = TimeSpan.FromSeconds(1);

    private Observation? lastLearnt;

    /// <summary>Whether to wait for the whole of the subject's patience after an unfamiliar list.</summary>
    public bool IsPatient { get; set; }

    /// <summary>Returns the length of the silence that ends this sample.</summary>
    /// <param name="hasEndSignal">
    /// Whether the subject has signalled the end of the pass. Silence is then needed only if a further phase has been
    /// seen before, or is being looked for.
    /// </param>
    public TimeSpan For(Observation observation, bool hasEndSignal)
    {
        var least = hasEndSignal ? TimeSpan.Zero : times.Quiet;
        var usual = measured.UsualPasses.GetValueOrDefault(observation.Expectation.Kind);
        if (measured.IsPrimed && usual?.ListHash == observation.ListHash)
        {
            return Longest(least, PauseMargin * usual.LongestFalseEnd, usual.Tail);
        }

        return Longest(least, WaitForFurtherPhase(hasEndSignal), PauseMargin * subject.LongestPause);
    }

    /// <summary>
    /// Learns from a sample how long later ones must wait. Call this when the sample is over, and again if a late list
    /// has changed it.
    /// </summary>
    public void Learn(Observation finished)
    {
        var kind = finished.Expectation.Kind;
        var usual = measured.UsualPasses.TryGetValue(kind, out var known)
            ? known
            : measured.UsualPasses[kind] = new UsualPass();
        usual.ListHash = finished.ListHash;
        foreach (var (outline, length) in finished.Pauses)
        {
            subject.LongestPause = Longest(subject.LongestPause, length);
            usual.LongestFalseEnd =
                outline == finished.ListHash ? Longest(usual.LongestFalseEnd, length) : usual.LongestFalseEnd;
        }

        if (finished.LateWork - finished.Total is { } tail)
        {
            (usual.Tail, usual.PassesWithoutTail) = (Longest(usual.Tail, tail + times.Quiet), 0);

            // Late work makes every later case wait only if it still occurs after the priming.
            subject.LongestPause = measured.IsPrimed ? Longest(subject.LongestPause, tail) : subject.LongestPause;
        }
        else if (lastLearnt != finished && ++usual.PassesWithoutTail >= MostPassesWithoutTail)
        {
            usual.Tail = TimeSpan.Zero;
        }

        lastLearnt = finished;
    }

    /// <summary>Returns how long to wait for more diagnostics after a list that is not known to be final.</summary>
    private TimeSpan WaitForFurtherPhase(bool hasEndSignal)
    {
        if (IsPatient)
        {
            return times.Patience * PatienceMargin;
        }

        return hasEndSignal ? TimeSpan.Zero : new[] { UnfamiliarListWait, times.Patience }.Min();
    }

    private static TimeSpan Longest(params TimeSpan[] lengths) => lengths.Max();
}
