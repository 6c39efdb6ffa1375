using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Changes;

/// <summary>
/// The words in which every output says which commit made a change, and what has become of the change.
/// </summary>
internal static class ChangeWording
{
    /// <summary>Names the culprit, or else the range that holds the change and its suspect, if there is one.</summary>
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
            ? $"{place}, most likely {Name(suspect)} {change.SuspectTitle}".TrimEnd()
            : place;
    }

    /// <summary>
    /// Returns the state in words, such as "fixed in 1.1.362", or null if the change is still as it was found.
    /// </summary>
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

    /// <summary>
    /// Says how much of a fixed, partly fixed or perhaps fixed change remains. Returns null in any other state, and if
    /// a fix can have left nothing beyond the threshold.
    /// </summary>
    public static string? Remains(ChangeMark mark)
    {
        var verdict = mark.Verdict;
        return (mark.State, mark.Remaining) switch
        {
            (ChangeState.PartlyFixed, { } remaining) => $"{Size(remaining.Median)} remains",
            (ChangeState.PerhapsFixed or ChangeState.Fixed, { } remaining)
                when remaining.High > 1 + verdict.Threshold => $"at most {Size(remaining.High)} remains",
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

    /// <summary>Returns the class of page.css that colours the change.</summary>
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
