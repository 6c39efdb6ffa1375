using FlyDiag.Results.Model;

namespace FlyDiag.Results.Storage;

/// <summary>
/// Checks the rules for a run that its types cannot express. They are checked on writing as well as on reading, so no
/// run is stored that would fail to load.
/// </summary>
internal static class RunRules
{
    /// <summary>Describes the first rule that the run breaks, or returns null if it is valid.</summary>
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
            var violation = seen.Add((result.Subject, result.Case)) ? Violation(result) : "is listed twice";
            if (violation is not null)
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
            _ when !IsValidOrAbsent(result.FirstMs)
                    || !IsValidOrAbsent(result.TotalMs)
                    || !IsValidOrAbsent(result.BlankMs) => "has a negative or infinite time",
            _ when result.Metrics?.Values.Any(value => value is null || !IsValidOrAbsent(value)) == true =>
                "has a metric that is null, negative or infinite",
            _ => null,
        };

    private static bool IsValidOrAbsent(Estimate? estimate) =>
        estimate is null || (estimate.Median >= 0 && double.IsFinite(estimate.Median + estimate.Low + estimate.High));
}
