using FlyDiag.Counting.Launching;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Workflows.Counts;

/// <summary>
/// Writes the notes that say what was counted and what was not. Every output has them, since work is not the same as
/// time.
/// </summary>
internal static class CountNotes
{
    public const string Untimed = "Time was not measured.";

    /// <param name="cases">
    /// The cases, each with its counter. A case that was not counted has an obstacle, which is a phrase such as "cannot
    /// be counted: …".
    /// </param>
    public static List<string> Of(
        IReadOnlyCollection<(CaseId Id, WorkCounter? Counter, string? Obstacle)> cases,
        Measure measure
    )
    {
        var counted =
            from entry in cases
            where entry.Obstacle is null
            group entry.Id.Subject by (entry.Counter!.Name, entry.Counter.NotCounted) into subjects
            select $"The work of {Wording.List(subjects.Distinct())} is in {subjects.Key.Name}. "
                + $"Not counted: waiting, {subjects.Key.NotCounted}.";
        var uncounted =
            from entry in cases
            where entry.Obstacle is not null
            group entry.Id by (entry.Id.Subject, entry.Obstacle) into ids
            let isWholeSubject = ids.Count() == cases.Count(candidate => candidate.Id.Subject == ids.Key.Subject)
            let others = ids.Count() > 1 ? $" and {ids.Count() - 1} more" : ""
            select $"The work of {(isWholeSubject ? ids.Key.Subject : ids.First() + others)} {ids.Key.Obstacle}.";

        // When only work is measured, an uncounted case is reported as a failure, so it needs no note.
        return measure == Measure.Work ? [.. counted] : [.. counted, .. uncounted];
    }

    /// <summary>
    /// Returns a note on how large a slowdown the rough readings can detect, or nothing if none was taken.
    /// </summary>
    public static IEnumerable<string> OfRoughTimes(PairedComparison comparison)
    {
        if (comparison.Verdicts.Any(verdict => verdict.RoughTimes is not null))
        {
            yield return "Time was checked only roughly, for a pass that takes "
                + $"{Wording.Exact(RoughRule.PromisedRatio)} times as long "
                + $"and {Wording.Exact(RoughRule.PromisedMs)} ms longer.";
        }
    }
}
