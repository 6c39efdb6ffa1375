using FlyDiag.Results.Model;

namespace FlyDiag.Results.Storage;

/// <summary>
/// What the types cannot say of a run. Checked on writing and on reading, so nothing is stored that would not load.
/// </summary>
internal static class RunRules
{
    /// <summary>The first rule that the run breaks, or null.</summary>
    public static string? Violation(Run run)
    {
        if (
            !FolderName.IsSafe(run.Id)
            || !FolderName.IsSafe(run.Commit.Id)
            || !run.Commit.Parents.All(FolderName.IsSafe)
        )
        {
            return "a commit or run id is not a plain name";
        }

        if (
            run.Notes?.Contains(null) == true
            || run.Subjects.Any(subject => subject is null || subject.Warnings.Contains(null))
            || run.Results.Any(result =>
                result is null
                || result.Timeline.Concat(result.Burst?.Lists ?? []).Contains(null)
                || result.Flags.Contains(null)
                || result.Attribution?.Notes.Contains(null) == true
            )
        )
        {
            return "a list holds null";
        }

        var seen = new HashSet<(string, string)>(run.Results.Count);
        foreach (var result in run.Results)
        {
            if ((seen.Add((result.Subject, result.Case)) ? Violation(result) : "is listed twice") is { } violation)
            {
                return $"{result.Subject} on {result.Case} {violation}";
            }
        }

        return null;
    }

    private static string? Violation(CaseResult result) =>
        result switch
        {
            { Status: CaseStatus.Ok, FirstMs: null, TotalMs: null, Untimed: false } => "is ok but has no time",
            { Status: CaseStatus.Ok, Untimed: true, Metrics: null or { Count: 0 } } => "is ok but has no count",
            _ when !IsTime(result.FirstMs) || !IsTime(result.TotalMs) || !IsTime(result.BlankMs) =>
                "has a negative or infinite time",
            _ when result.Metrics?.Values.Any(value => value is null || !IsTime(value)) == true =>
                "has a metric that is null, negative or infinite",
            _ => null,
        };

    private static bool IsTime(Estimate? estimate) =>
        estimate is null || (estimate.Median >= 0 && double.IsFinite(estimate.Median + estimate.Low + estimate.High));
}
