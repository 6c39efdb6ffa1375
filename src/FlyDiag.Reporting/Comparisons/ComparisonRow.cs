using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>One measurement, as the terminal, the Markdown, the chart and the pages list it.</summary>
/// <param name="Metrics">
/// Several where they are one and the same, as two times are when a server sends one list.
/// </param>
internal sealed record ComparisonRow(MetricVerdict Of, IReadOnlyList<string> Metrics)
{
    public string Subject => Of.Subject;

    public string Case => VerdictWording.Place(Of);

    /// <summary>A case fails as a whole, unless only the check of its count against time has failed.</summary>
    public string Metric => IsFailedCase && Metrics is not [TotalTime.Key] ? "" : string.Join(", ", Metrics);

    public Verdict Verdict => Of.Verdict;

    public string Base => Spell(Of.Base);

    public string Head => Spell(Of.Head);

    public bool IsOverall => Of is { Case: null, Definition.IsOfSubject: false };

    /// <summary>It is one of the measurements that a comparison sets out to decide.</summary>
    public bool IsMeasurement => (Of.IsDecisive && !IsOverall) || IsFailedCase;

    /// <summary>Whether a reader must see it.</summary>
    public bool Matters =>
        Of.IsDecisive
            ? Of.Severity <= Severity.Gain || IsOverall || LeansFaster || Of.Flags.Count > 0
            : IsFailedCase || (!Of.Follows && (Of.IsChange || (Of.Gated && Of.IsSuspicion)));

    /// <summary>The terminal and the chart have no place to fold the others away.</summary>
    public bool IsListed => Matters || Of.IsDecisive;

    public bool LeansFaster => Of is { Leans: Verdict.Faster, Effect.High: < 1 };

    public string VerdictText =>
        Verdict switch
        {
            Verdict.Unclear when Of is { Effect: { } effect, MayHideRise: false } =>
                $"unclear{Lean}: {RuledOut(effect)}",
            Verdict.Unclear => "unclear",
            _ => VerdictWording.Label(Of),
        } + string.Concat(Of.Flags.Select(flag => $", flagged {flag.Kind}"));

    public string? Detail =>
        string.Join("; ", Of.Flags.Select(flag => flag.Detail).Prepend(Of.Detail).OfType<string>())
            is { Length: > 0 } detail
            ? detail
            : null;

    private bool IsFailedCase => Of is { Verdict: Verdict.Failed, Case: not null };

    private string Lean => Of.Leans is { } side ? $", leans {VerdictWording.Comparative(Of, side)}" : "";

    private double Size =>
        Of switch
        {
            { Effect: null } or { Verdict: Verdict.Same } => 0,
            { Verdict: Verdict.Unclear, Leans: null } => Math.Log(Of.Effect.High),
            _ => Math.Abs(Math.Log(Of.Effect.Median)),
        };

    /// <summary>Most in need of attention first; a change by its size.</summary>
    public static List<ComparisonRow> Ranked(PairedComparison comparison) =>
        [
            .. comparison
                .Verdicts.Where(IsWorthARow)
                .GroupBy(one => (one.Subject, one.Case, one.Verdict, Identity(one)))
                .Select(alike => Merge([.. alike.OrderBy(one => MetricCatalog.PlaceOf(one.Metric))]))
                .OrderByDescending(row => row.Matters)
                .ThenBy(row => row.Of.Severity)
                .ThenByDescending(row => (row.IsOverall, row.Size)),
        ];

    /// <summary>
    /// A subject fails with its cases, or else because a metric could not be read, which only a gate minds.
    /// </summary>
    private static bool IsWorthARow(MetricVerdict one) =>
        one is { Verdict: Verdict.Failed, Case: null } ? one is { Gated: true, Detail: not null } : !one.IsRepeat;

    /// <summary>Verdicts that agree in this share a row. A failed case has one row for all its metrics.</summary>
    private static (Estimate?, double?, bool, string?) Identity(MetricVerdict verdict) =>
        verdict switch
        {
            { Verdict: Verdict.Failed, Case: not null } => default,
            { Definition.IsHeadline: true, Ratio: not null } => (verdict.Ratio, verdict.Base, verdict.Gated, null),
            _ => (null, null, false, verdict.Metric),
        };

    private static ComparisonRow Merge(List<MetricVerdict> alike) =>
        new(alike[0].Verdict == Verdict.Failed ? alike[0] : alike[^1], alike.ConvertAll(one => one.Metric));

    private string RuledOut(Estimate effect) =>
        effect.High > 1
            ? $"at most {VerdictWording.Size(Of, one => one.High)}"
            : $"not {VerdictWording.Comparative(Of, Verdict.Slower)}";

    private string Spell(double? value) =>
        VerdictWording.HasValues(Of) ? Wording.Value(value!.Value, Of.Definition.Unit) + Of.Definition.Per : "";
}
