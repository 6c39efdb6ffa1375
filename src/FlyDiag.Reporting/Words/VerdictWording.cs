using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Words;

/// <summary>How every output spells a verdict, so that none can disagree with another.</summary>
internal static class VerdictWording
{
    /// <summary>"a.py/edit", or "all 8 cases".</summary>
    public static string Place(MetricVerdict verdict) =>
        verdict.Case
        ?? (
            verdict.Definition.IsOfSubject || verdict.CaseCount is null ? "any case" : $"all {verdict.CaseCount} cases"
        );

    /// <summary>"server on a.py/edit", or "server" for a metric that has no cases.</summary>
    public static string Where(MetricVerdict verdict) =>
        verdict is { Case: null, Definition.IsOfSubject: true }
            ? verdict.Subject
            : $"{verdict.Subject} on {Place(verdict)}";

    /// <summary>A mean of several cases' values would be the value of none.</summary>
    public static bool HasValues(MetricVerdict verdict) =>
        verdict is { Base: not null, Head: not null } && (verdict.Case is not null || verdict.Definition.IsOfSubject);

    /// <summary>"331 → 435 ms"; null where it has no values.</summary>
    public static string? FromTo(MetricVerdict verdict) =>
        HasValues(verdict)
            ? Wording.FromTo(verdict.Base!.Value, verdict.Head!.Value, verdict.Definition.Unit) + verdict.Definition.Per
            : null;

    /// <summary>"+31%", or "+200 ms" for a difference.</summary>
    public static string Size(MetricVerdict verdict, Func<Estimate, double>? part = null)
    {
        part ??= estimate => estimate.Median;
        return verdict.Ratio is { } ratio ? Wording.Change(part(ratio))
            : verdict.Difference is { } difference ? Wording.Signed(part(difference), verdict.Definition.Unit)
            : "";
    }

    public static string Interval(MetricVerdict verdict) =>
        verdict.Effect is null ? "" : $"{Size(verdict, one => one.Low)} to {Size(verdict, one => one.High)}";

    /// <summary>"total 331 → 435 ms (+31%)".</summary>
    public static string Brief(MetricVerdict verdict) =>
        FromTo(verdict) is { } values
            ? $"{verdict.Metric} {values} ({Size(verdict)})"
            : $"{verdict.Metric} {Size(verdict)}";

    /// <summary>The same with its interval, unless that is too narrow to show in the digits given.</summary>
    public static string Full(MetricVerdict verdict)
    {
        if (Size(verdict, estimate => estimate.Low) == Size(verdict, estimate => estimate.High))
        {
            return Brief(verdict);
        }

        return FromTo(verdict) is { } values
            ? $"{verdict.Metric} {values} ({Size(verdict)}, from {Interval(verdict)})"
            : $"{verdict.Metric} {Size(verdict)} (from {Interval(verdict)})";
    }

    /// <summary>Gives "slower" or, where the metric is no time, "higher".</summary>
    public static string Comparative(MetricVerdict verdict, Verdict direction)
    {
        if (verdict.Definition.Unit == MetricUnit.Milliseconds)
        {
            return ResultJson.NameOf(direction);
        }

        return direction == Verdict.Slower ? "higher" : "lower";
    }

    /// <summary>Gives the verdict in a word or a few, such as "slower, not gated" or "possibly higher".</summary>
    public static string Label(MetricVerdict verdict) =>
        verdict switch
        {
            { Severity: Severity.UngatedRise } => $"{Comparative(verdict, Verdict.Slower)}, not gated",
            { IsChange: true } => Comparative(verdict, verdict.Verdict),
            { Leans: { } side } => $"possibly {Comparative(verdict, side)}",
            _ => ResultJson.NameOf(verdict.Verdict),
        };

    /// <summary>Gives the class of page.css that colours it.</summary>
    public static string Tone(MetricVerdict verdict) =>
        verdict.Severity switch
        {
            Severity.Regression or Severity.Failure or Severity.UngatedRise => "bad",
            Severity.Gain => "good",
            Severity.Same => "",
            _ => "doubtful",
        };
}
