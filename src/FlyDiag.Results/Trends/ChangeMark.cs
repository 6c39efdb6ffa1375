using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Trends;

/// <summary>What has become of a change. The states that most need attention come first.</summary>
internal enum ChangeState
{
    Open,
    PartlyFixed,
    Suspected,

    /// <summary>The newest figures are lower, but too noisy to say whether anything remains.</summary>
    PerhapsFixed,
    NotMeasured,
    Accepted,
    Fixed,
    Improvement,
}

/// <summary>One verdict of a change with its state, as a list or a chart shows it.</summary>
internal sealed record ChangeMark(Change Change, MetricVerdict Verdict, ChangeState State)
{
    /// <summary>The path of the comparison's page, relative to the reports folder.</summary>
    public string? Page { get; init; }

    /// <summary>The level at <see cref="MeasuredAt"/> divided by the level before the change.</summary>
    public Estimate? Remaining { get; init; }

    /// <summary>The commit from whose measurement the state follows.</summary>
    public string? MeasuredAt { get; init; }

    /// <summary>The confirmed gain that brought the level down, if there is one.</summary>
    public Change? Fix { get; init; }

    /// <summary>
    /// Whether the level has moved since it was last compared directly with the commit before the change.
    /// </summary>
    public bool NeedsRecheck { get; init; }

    public IReadOnlyList<string> Cases => Verdict.Case is { } name ? [name] : Change.Cases;

    /// <summary>
    /// Returns a mark for the change's lead, and one for each other case that has the change's verdict. Their states do
    /// not yet take later commits into account.
    /// </summary>
    public static IEnumerable<ChangeMark> Of(Change change, string? page = null)
    {
        var state = change.Verdict switch
        {
            Model.Verdict.Faster => ChangeState.Improvement,
            Model.Verdict.Unclear => ChangeState.Suspected,
            _ => change.Accepted ? ChangeState.Accepted : ChangeState.Open,
        };
        return change
            .Verdicts.Where(verdict =>
                verdict == change.Lead || (verdict.Case is not null && verdict.Verdict == change.Verdict)
            )
            .Select(verdict => new ChangeMark(change, verdict, state) { Page = page });
    }
}
