using FlyDiag.Reporting.Words;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Changes;

/// <summary>
/// Everything that one commit, or one range of commits, has changed in one direction. The pages show each group as one
/// box.
/// </summary>
/// <param name="Lines">The changes. The most serious one comes first, and provides the group's heading.</param>
internal sealed record ChangeGroup(IReadOnlyList<ChangeLine> Lines)
{
    public ChangeMark Lead => Lines[0].Mark;

    /// <summary>
    /// The lines that need attention, or might: those that are not accepted, fixed or an improvement.
    /// </summary>
    public IEnumerable<ChangeLine> Unresolved => Lines.Where(line => line.Mark.State < ChangeState.Accepted);

    /// <summary>The group's heading, such as "slower since 1.1.328, fixed in 1.1.362".</summary>
    public string Headline
    {
        get
        {
            var (change, verdict) = (Lead.Change, Lead.Verdict);
            var label = verdict.Effect is null ? "failing" : VerdictWording.Label(verdict with { Gated = true });
            var metricPrefix = verdict is { Effect: null } or { Definition: { IsHeadline: true, IsCounted: false } }
                ? ""
                : $"{verdict.Definition.Title.ToLowerInvariant()} ";
            var since = change.Culprit is { } culprit
                ? ChangeWording.Name(culprit)
                : $"some point between {ChangeWording.Name(change.Before)} and {ChangeWording.Name(change.After)}";
            return string.Join(
                ", ",
                new[] { $"{metricPrefix}{label} since {since}", ChangeWording.State(Lead) }.OfType<string>()
            );
        }
    }

    /// <summary>
    /// Groups the changes. The groups that most need attention come first, and the newest among equals.
    /// </summary>
    public static List<ChangeGroup> Of(IEnumerable<ChangeMark> marks, Func<string, int?> placeOf) =>
        [
            .. marks
                .GroupBy(mark =>
                    (mark.Change.Verdict, mark.Change.Culprit ?? $"{mark.Change.Before}..{mark.Change.After}")
                )
                .Select(groupMarks => new ChangeGroup([.. ChangeLine.Of(groupMarks).OrderByDescending(ImportanceOf)]))
                .OrderBy(group => (!NeedsAttention(group.Lead), group.Lead.Verdict.Severity))
                .ThenByDescending(group => placeOf(group.Lead.Change.Range.After)),
        ];

    /// <summary>
    /// A rise that gates nothing and may be gone must not take the heading from a real regression, even a fixed one.
    /// </summary>
    private static bool NeedsAttention(ChangeMark mark) =>
        mark.State == ChangeState.PerhapsFixed ? mark.Verdict.Gated : mark.State < ChangeState.NotMeasured;

    /// <summary>
    /// Returns the key by which a group's lines are sorted, highest first: gating metrics, then the state that most
    /// needs attention, then the total time, which represents a commit best, and then the size of the change.
    /// </summary>
    private static (bool, int, bool, double) ImportanceOf(ChangeLine line) =>
        (
            line.Mark.Verdict.Gated,
            -(int)line.Mark.State,
            line.Mark.Verdict.Definition.HasPhases,
            line.Mark.Verdict.SmallestChange
        );
}
