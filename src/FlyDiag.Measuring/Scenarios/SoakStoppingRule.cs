using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>The stopping rule of a soak, which ignores the plan's numbers of rounds.</summary>
/// <param name="note">Called with a progress message every so many edits.</param>
internal sealed class SoakStoppingRule(Action<string>? note) : IStoppingRule
{
    private const int Edits = 320;
    private const int EditsBetweenNotes = 80;

    /// <summary>
    /// A session with fewer edits than this is flagged. pyright's heap, for example, grows for over a hundred edits
    /// before it is first collected.
    /// </summary>
    private const int FewEdits = Edits / 2;

    /// <summary>
    /// The fewest edits after which the time limit may end a session. This puts three edits in each of the stretches
    /// that the soak's metrics compare.
    /// </summary>
    private const int LeastEdits = 24;

    private static readonly TimeSpan TimePerSubject = TimeSpan.FromMinutes(2);

    private static readonly long MostBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    public bool DropsColdStart => false;

    /// <summary>Returns a flag if a soak was too short to show whether there is a leak, and otherwise null.</summary>
    /// <param name="counted">The samples of all launches, without the warm-up.</param>
    public static Flag? FlagIfTooShort(IEnumerable<TakenSample> counted)
    {
        var shortest = counted.CountBy(taken => taken.Launch).Min(launch => (int?)launch.Value);
        var detail = $"only {shortest} edits fitted into a session, so an uncollected heap may look like a leak";
        return shortest < FewEdits ? new Flag("short_session", detail) : null;
    }

    public bool IsEnough(int rounds, TimeSpan spent, IReadOnlyList<IReadOnlyList<TakenSample>> subjects)
    {
        if (rounds == 0)
        {
            return false;
        }

        if (rounds % EditsBetweenNotes == 0)
        {
            note?.Invoke($"    {rounds} of at most {Edits} edits");
        }

        return rounds >= Edits
            || (rounds >= LeastEdits && spent >= TimePerSubject * subjects.Count)
            || subjects.Sum(taken => taken[^1].Observation.Readings.GetValueOrDefault(Leak.Resident)) >= MostBytes;
    }

    /// <summary>
    /// Returns the smallest positive time. No plan can shorten a soak, so all its time is a fixed cost of the launch.
    /// The result is not zero, because planners divide by it.
    /// </summary>
    public TimeSpan RoundTime(int rounds, TimeSpan spent) => TimeSpan.FromTicks(1);
}
