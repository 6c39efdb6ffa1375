using FlyDiag.Counting.Launching;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Workflows.Counts;

/// <summary>Work is not time, so every output says what was counted, and what was not.</summary>
internal static class CountNotes
{
    public const string Untimed = "Time was not measured.";

    /// <param name="cases">Each with its counter, or else with a phrase such as "cannot be counted: …".</param>
    public static List<string> Of(
        IReadOnlyCollection<(CaseId Id, WorkCounter? Counter, string? Obstacle)> cases,
        Measure measure
    )
    {
        var counted =
            from one in cases
            where one.Obstacle is null
            group one.Id.Subject by (one.Counter!.Name, one.Counter.NotCounted) into subjects
            select $"The work of {Wording.List(subjects.Distinct())} is in {subjects.Key.Name}. "
                + $"Not counted: waiting, {subjects.Key.NotCounted}.";
        var uncounted =
            from one in cases
            where one.Obstacle is not null
            group one.Id by (one.Id.Subject, one.Obstacle) into alike
            let isWhole = alike.Count() == cases.Count(other => other.Id.Subject == alike.Key.Subject)
            let others = alike.Count() > 1 ? $" and {alike.Count() - 1} more" : ""
            select $"The work of {(isWhole ? alike.Key.Subject : alike.First() + others)} {alike.Key.Obstacle}.";

        // With work alone, each of these is a failure, and is told as one.
        return measure == Measure.Work ? [.. counted] : [.. counted, .. uncounted];
    }

    /// <summary>Says how far the rough readings can be trusted; nothing if none was taken.</summary>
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
