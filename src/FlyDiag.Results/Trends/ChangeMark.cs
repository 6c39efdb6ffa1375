using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Trends;

/// <summary>What has become of a change. Those that most need attention come first.</summary>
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
    /// <summary>The page of its comparison, within the reports folder.</summary>
    public string? Page { get; init; }

    /// <summary>This is the level at <see cref="MeasuredAt"/> over the level before the change.</summary>
    public Estimate? Remaining { get; init; }

    /// <summary>The state follows from the measurement of this commit.</summary>
    public string? MeasuredAt { get; init; }

    /// <summary>This is the gain that brought the level down, where one is confirmed.</summary>
    public Change? Fix { get; init; }

    /// <summary>The level has moved since it was last compared directly with the commit before the change.</summary>
    public bool NeedsRecheck { get; init; }

    public IReadOnlyList<string> Cases => Verdict.Case is { } name ? [name] : Change.Cases;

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
