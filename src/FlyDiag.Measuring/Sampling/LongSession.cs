using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Sampling;

/// <summary>When a long session ends, whatever the plan says of rounds.</summary>
/// <param name="note">Told how far it has come.</param>
internal sealed class LongSession(Action<string>? note) : IStoppingRule
{
    private const int Edits = 320;
    private const int EditsBetweenNotes = 80;

    /// <summary>pyright's heap grows for over a hundred edits before it is first collected.</summary>
    private const int FewEdits = Edits / 2;

    /// <summary>Three in each of the stretches that its metrics compare.</summary>
    private const int LeastEdits = 24;

    private static readonly TimeSpan TimeForEachSubject = TimeSpan.FromMinutes(2);

    private static readonly long MostBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    public bool DropsColdStart => false;

    /// <summary>Null for a session that is long enough to tell a leak, and for any other scenario.</summary>
    /// <param name="counted">Of all launches.</param>
    public static Flag? DoubtAbout(IEnumerable<TakenSample> counted)
    {
        var shortest = counted
            .Where(taken => taken.Observation.ResidentBytes is not null)
            .CountBy(taken => taken.Launch)
            .Min(launch => (int?)launch.Value);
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
            || (rounds >= LeastEdits && spent >= TimeForEachSubject * subjects.Count)
            || subjects.Sum(taken => taken[^1].Observation.ResidentBytes ?? 0) >= MostBytes;
    }

    /// <summary>No plan can shorten it, so it is all the launch's own cost. Planners divide by this.</summary>
    public TimeSpan RoundTime(int rounds, TimeSpan spent) => TimeSpan.FromTicks(1);
}
