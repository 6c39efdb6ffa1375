using FlyDiag.Reporting.Words;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Changes;

/// <summary>All that one commit, or one range, has changed in one direction.</summary>
/// <param name="Lines">The gravest comes first, and gives the group its heading.</param>
internal sealed record ChangeGroup(IReadOnlyList<ChangeLine> Lines)
{
    public ChangeMark Lead => Lines[0].Mark;

    /// <summary>These lines still need attention, or might.</summary>
    public IEnumerable<ChangeLine> Unresolved => Lines.Where(line => line.Mark.State < ChangeState.Accepted);

    /// <summary>Gives "slower since 1.1.328, fixed in 1.1.362", or the like.</summary>
    public string Headline
    {
        get
        {
            var (change, verdict) = (Lead.Change, Lead.Verdict);
            var label = verdict.Effect is null ? "failing" : VerdictWording.Label(verdict with { Gated = true });
            var what = verdict is { Effect: null } or { Definition: { IsHeadline: true, IsCounted: false } }
                ? ""
                : $"{verdict.Definition.Words.ToLowerInvariant()} ";
            var since = change.Culprit is { } culprit
                ? ChangeWording.Name(culprit)
                : $"some point between {ChangeWording.Name(change.Before)} and {ChangeWording.Name(change.After)}";
            return string.Join(
                ", ",
                new[] { $"{what}{label} since {since}", ChangeWording.State(Lead) }.OfType<string>()
            );
        }
    }

    /// <summary>Those that most need attention come first, and else the newest.</summary>
    public static List<ChangeGroup> Of(IEnumerable<ChangeMark> marks, Func<string, int?> placeOf) =>
        [
            .. marks
                .GroupBy(mark =>
                    (mark.Change.Verdict, mark.Change.Culprit ?? $"{mark.Change.Before}..{mark.Change.After}")
                )
                .Select(alike => new ChangeGroup([.. ChangeLine.Of(alike).OrderByDescending(Weight)]))
                .OrderBy(group => (group.Lead.State >= ChangeState.NotMeasured, group.Lead.Verdict.Severity))
                .ThenByDescending(group => placeOf(group.Lead.Change.Range.After)),
        ];

    /// <summary>Of lines that are alike in gate and state, the total time speaks best for a commit.</summary>
    private static (bool, int, bool, double) Weight(ChangeLine line) =>
        (
            line.Mark.Verdict.Gated,
            -(int)line.Mark.State,
            line.Mark.Verdict.Definition.HasPhases,
            line.Mark.Verdict.CertainSize
        );
}
