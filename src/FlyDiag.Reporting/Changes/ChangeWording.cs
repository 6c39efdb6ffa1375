using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Changes;

/// <summary>How every output says who made a change, and what has become of it.</summary>
internal static class ChangeWording
{
    public static string Blame(Change change)
    {
        if (change.Culprit is { } culprit)
        {
            return $"caused by {Name(culprit)} {change.CulpritTitle}".TrimEnd();
        }

        var range = $"{Name(change.Before)}..{Name(change.After)}";
        var place = change switch
        {
            { Uncommitted: false } => $"in {range}",
            _ when change.Before == change.After => "in the uncommitted changes",
            _ => $"in {range} or the uncommitted changes",
        };
        return change.Suspect is { } suspect
            ? $"{place}; likeliest is {Name(suspect)} {change.SuspectTitle}".TrimEnd()
            : place;
    }

    /// <summary>Gives "fixed in 1.1.362" or the like, and null for a change that is as it was found.</summary>
    public static string? State(ChangeMark mark)
    {
        var fix = mark.Fix?.Culprit is { } commit
            ? $"in {Name(commit)}"
            : $"no later than {Name(mark.Fix?.After ?? mark.MeasuredAt)}";
        return mark.State switch
        {
            ChangeState.Fixed => $"fixed {fix}",
            ChangeState.PartlyFixed => $"partly fixed {fix}",
            ChangeState.PerhapsFixed => "perhaps fixed",
            ChangeState.NotMeasured => $"not measured since {Name(mark.MeasuredAt)}",
            ChangeState.Accepted => "accepted",
            _ => null,
        };
    }

    /// <summary>Gives null where the change is as it was found, or where nothing past the threshold can remain.</summary>
    public static string? Remains(ChangeMark mark)
    {
        var verdict = mark.Verdict;
        return (mark.State, mark.Remaining) switch
        {
            (ChangeState.PartlyFixed, { } left) => $"{Size(left.Median)} remains",
            (ChangeState.PerhapsFixed or ChangeState.Fixed, { } left) when left.High > 1 + verdict.Threshold =>
                $"at most {Size(left.High)} remains",
            _ => null,
        };

        string Size(double ratio) =>
            verdict.Ratio is null
                ? Wording.Signed(
                    verdict.Definition.Scale.DifferenceOf(verdict.Base ?? 0, ratio),
                    verdict.Definition.Unit
                )
                : Wording.Change(ratio);
    }

    /// <summary>Gives the class of page.css that colours it.</summary>
    public static string Tone(ChangeMark mark) =>
        mark.State is ChangeState.Fixed or ChangeState.Accepted or ChangeState.NotMeasured
            ? "closed"
            : VerdictWording.Tone(mark.Verdict);

    public static string Size(ChangeMark mark) =>
        mark.Verdict.Effect is null
            ? "failed"
            : VerdictWording.Size(mark.Verdict) + (mark.State == ChangeState.Suspected ? "?" : "");

    public static string Name(string? commit) => CommitIds.Abbreviate(commit ?? "");
}
