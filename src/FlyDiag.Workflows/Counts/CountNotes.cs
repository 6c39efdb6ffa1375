using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Counts;

/// <summary>Writes the notes that say which cases could not be counted, and why.</summary>
internal static class CountNotes
{
    public const string Untimed = "Time was not measured.";

    /// <param name="cases">
    /// All the cases. One that was not counted has an obstacle, which is a phrase such as "cannot be counted: …".
    /// </param>
    public static IEnumerable<string> Of(IReadOnlyCollection<(CaseId Id, string? Obstacle)> cases, Measure measure)
    {
        // When only work is measured, an uncounted case is reported as a failure, so it needs no note.
        if (measure == Measure.Work)
        {
            yield break;
        }

        var uncounted = cases
            .Where(entry => entry.Obstacle is not null)
            .GroupBy(entry => (entry.Id.Subject, entry.Obstacle), entry => entry.Id);
        foreach (var ids in uncounted)
        {
            var (subject, obstacle) = ids.Key;
            var isWholeSubject = ids.Count() == cases.Count(entry => entry.Id.Subject == subject);
            var place = isWholeSubject ? subject : Wording.AndMore($"{ids.First()}", ids.Count() - 1);
            yield return $"The work of {place} {obstacle}.";
        }
    }
}
