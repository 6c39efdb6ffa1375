using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Words;

/// <summary>How every output names the functions behind a change in work.</summary>
internal static class FunctionWording
{
    /// <summary>A heading, and an indented line for each function.</summary>
    public static IEnumerable<string> Lines(MetricVerdict work) =>
        work.Grew.Select(one => $"  {Size(one)}  {Name(one)}").Prepend($"{Heading(work)}:");

    public static string Heading(MetricVerdict work) =>
        $"What {(work.Verdict == Verdict.Faster ? "shrank" : "grew")} in {VerdictWording.Where(work)}, "
        + $"of {Signed(work.Head - work.Base ?? 0)}";

    public static string Size(FunctionChange one) => Signed(one.Head - one.Base);

    /// <summary>"Checker.Visit (src/Checker.cs:12)".</summary>
    public static string Name(FunctionChange one) =>
        one.Function + (one.File is null ? "" : $" ({one.File}{(one.Line is null ? "" : $":{one.Line}")})");

    private static string Signed(double count) => (count < 0 ? "−" : "+") + Wording.Amount(Math.Abs(count));
}
