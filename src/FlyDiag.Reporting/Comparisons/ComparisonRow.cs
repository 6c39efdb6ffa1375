using FlyDiag.Results;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Comparisons;

/// <summary>
/// A case, a subject overall or one of its resources, as the terminal, the Markdown and the pages list it.
/// </summary>
internal sealed record ComparisonRow(string Subject, string Case, string Metric, Verdict Verdict, Estimate? Ratio)
{
    private const double FrameMs = 16;

    public string Base { get; private init; } = "";

    public string Head { get; private init; } = "";

    public int Pairs { get; private init; }

    public bool LeansSlower { get; private init; }

    public string? Detail { get; private init; }

    public bool IsOverall { get; private init; }

    private IReadOnlyList<Flag> Flags { get; init; } = [];

    /// <summary>A resource that cannot fail the comparison.</summary>
    public bool IsUngated { get; private init; }

    /// <summary>Whether a reader must see it, or it can be folded away.</summary>
    public bool Matters =>
        IsOverall
        || Flags.Count > 0
        || Verdict is Verdict.Slower or Verdict.Faster
        || (!IsUngated && (LeansSlower || Verdict == Verdict.Failed));

    public string VerdictText =>
        Verdict switch
        {
            Verdict.Unclear when Ratio is { } ratio =>
                $"unclear{(LeansSlower ? ", leans slower" : "")}: {RuledOut(ratio)}",
            Verdict.Slower when IsUngated => "slower, not gated",
            _ => ResultJson.NameOf(Verdict),
        } + string.Concat(Flags.Select(flag => $", flagged {flag.Kind}"));

    /// <summary>Most in need of attention first; a change by its size.</summary>
    public static List<ComparisonRow> Ranked(Comparison comparison)
    {
        IEnumerable<ComparisonRow> rows =
        [
            .. comparison
                .Overall.Where(overall => overall.Cases > 1)
                .Select(overall => Of(overall.AsRow()) with { IsOverall = true }),
            .. comparison.Results.Select(Of),
            .. comparison
                .Resources.Where(resource => resource.Gated || resource.Ratio is not null)
                .Select(resource => Of(resource, comparison.Threshold)),
        ];
        return
        [
            .. rows.OrderByDescending(row => row.Matters)
                .ThenBy(row => row.Rank)
                .ThenByDescending(row => (row.IsOverall, row.Size)),
        ];
    }

    public static ComparisonRow Of(ComparisonResult result) =>
        new(result.Subject, result.Case, ResultJson.NameOf(result.Metric), result.Verdict, result.Ratio)
        {
            Base = result.BaseMs is { } before ? Wording.Duration(before.Median) : "",
            Head = result.HeadMs is { } after ? Wording.Duration(after.Median) : "",
            Pairs = result.Pairs,
            LeansSlower = result.LeansSlower,
            Flags = result.Flags,
            Detail = string.Join(
                "; ",
                [
                    .. new[] { result.Detail, BlankOf(result) }.OfType<string>(),
                    .. result.Flags.Select(flag => flag.Detail),
                ]
            )
                is { Length: > 0 } detail
                ? detail
                : null,
        };

    /// <summary>Only where it has changed beyond both intervals, and by more than a frame on screen.</summary>
    private static string? BlankOf(ComparisonResult result) =>
        result is { Metric: Results.Model.Metric.Total, BaseBlankMs: { } before, HeadBlankMs: { } after }
        && Math.Max(after.Low - before.High, before.Low - after.High) > FrameMs
            ? $"other errors are blank for {Wording.Duration(after.Median)}, and were for "
                + $"{Wording.Duration(before.Median)}"
            : null;

    private int Rank =>
        Verdict switch
        {
            Verdict.Slower => 0,
            Verdict.Failed => 1,
            Verdict.Unclear when LeansSlower => 2,
            Verdict.Faster => 3,
            Verdict.Unclear => 4,
            _ => 5,
        };

    private double Size =>
        Ratio is null || Verdict == Verdict.Same ? 0
        : Verdict == Verdict.Unclear ? Ratio.High
        : Math.Abs(Math.Log(Ratio.Median));

    private static string RuledOut(Estimate ratio) =>
        ratio.High > 1 ? $"at most {Wording.Change(ratio.High)}" : "not slower";

    private static ComparisonRow Of(ResourceResult result, double threshold)
    {
        return new ComparisonRow(
            result.Subject,
            "any case",
            ResultJson.NameOf(result.Metric),
            result.Verdict,
            result.Ratio
        )
        {
            Base = Spell(result.Base),
            Head = Spell(result.Head),
            LeansSlower = result.Verdict == Verdict.Unclear && result.Ratio?.Median > 1 + threshold,
            IsUngated = !result.Gated,
            Detail = result.Detail,
        };

        string Spell(double? value) =>
            value is not { } known ? ""
            : result.Metric == Resource.Memory ? Wording.Bytes(known)
            : Wording.Duration(known);
    }
}
