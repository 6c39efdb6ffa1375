using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Words;

/// <summary>
/// The words in which every output shows a verdict, so that the outputs cannot disagree with each other.
/// </summary>
internal static class VerdictWording
{
    /// <summary>Returns the cases that a verdict is about, such as "a.py/edit" or "all 8 cases".</summary>
    public static string Place(MetricVerdict verdict) =>
        verdict switch
        {
            { Case: { } name } => name,
            { Definition.IsPerSubject: true } => "whole process",
            { CaseCount: { } count } => $"all {count} cases",
            _ => "any case",
        };

    /// <summary>
    /// Returns the subject and the cases, such as "server on a.py/edit", or only "server" for a metric that has no
    /// cases.
    /// </summary>
    public static string Where(MetricVerdict verdict) =>
        verdict is { Case: null, Definition.IsPerSubject: true }
            ? verdict.Subject
            : $"{verdict.Subject} on {Place(verdict)}";

    /// <summary>
    /// Returns whether a verdict has values to show for base and head. A verdict on several cases has none, because
    /// their mean is not the value of any case.
    /// </summary>
    public static bool HasValues(MetricVerdict verdict) =>
        verdict is { Base: not null, Head: not null } && (verdict.Case is not null || verdict.Definition.IsPerSubject);

    /// <summary>
    /// Returns the values of base and head, such as "331 → 435 ms", or null if there are none to show.
    /// </summary>
    public static string? FromTo(MetricVerdict verdict) =>
        HasValues(verdict)
            ? Wording.FromTo(verdict.Base!.Value, verdict.Head!.Value, verdict.Definition.Unit)
                + verdict.Definition.RateSuffix
            : null;

    /// <summary>
    /// Returns the effect, such as "+31%", or "+200 ms" for a metric that is judged as a difference. The result is
    /// empty if the verdict has no figures.
    /// </summary>
    public static string Size(MetricVerdict verdict, Func<Estimate, double>? part = null)
    {
        part ??= estimate => estimate.Median;
        if (verdict.Ratio is { } ratio)
        {
            return Wording.Change(part(ratio));
        }

        return verdict.Difference is { } difference ? Wording.Signed(part(difference), verdict.Definition.Unit) : "";
    }

    public static string Interval(MetricVerdict verdict) =>
        verdict.Effect is null
            ? ""
            : $"{Size(verdict, effect => effect.Low)} to {Size(verdict, effect => effect.High)}";

    /// <summary>Returns the metric with its values and its effect, such as "total 331 → 435 ms (+31%)".</summary>
    public static string Brief(MetricVerdict verdict) =>
        FromTo(verdict) is { } values
            ? $"{verdict.Metric} {values} ({Size(verdict)})"
            : $"{verdict.Metric} {Size(verdict)}";

    /// <summary>
    /// Returns the brief form with the interval added, unless both ends of the interval round to the same text.
    /// </summary>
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

    /// <summary>Returns "slower" or "faster" for a time, and "higher" or "lower" for any other metric.</summary>
    public static string Comparative(MetricVerdict verdict, Verdict direction)
    {
        if (verdict.Definition.Unit == MetricUnit.Milliseconds)
        {
            return ResultJson.NameOf(direction);
        }

        return direction == Verdict.Slower ? "higher" : "lower";
    }

    /// <summary>Returns the verdict in a few words, such as "slower, not gated" or "possibly higher".</summary>
    public static string Label(MetricVerdict verdict) =>
        verdict switch
        {
            { Severity: Severity.UngatedRise } => $"{Comparative(verdict, Verdict.Slower)}, not gated",
            { IsChange: true } => Comparative(verdict, verdict.Verdict),
            { Leans: { } side } => $"possibly {Comparative(verdict, side)}",
            _ => ResultJson.NameOf(verdict.Verdict),
        };

    /// <summary>Returns the class of page.css that colours the verdict.</summary>
    public static string Tone(MetricVerdict verdict) =>
        verdict.Severity switch
        {
            Severity.Regression or Severity.Failure or Severity.UngatedRise => "bad",
            Severity.Gain => "good",
            Severity.Same => "",
            _ => "doubtful",
        };
}
