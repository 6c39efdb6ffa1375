using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Words;

/// <summary>How every output names the functions behind a change.</summary>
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
    public static string Name(FunctionChange one) => Name(one.Function, one.File, one.Line);

    /// <inheritdoc cref="Name(FunctionChange)"/>
    public static string Name(FunctionGrowth one) => Name(one.Function, one.File, one.Line);

    public static string Waiting(double ms) =>
        $"Most of the change, {Wording.Duration(ms)} a sample, is waiting: for a timer, a lock, a file or another process.";

    private static string Name(string function, string? file, int? line) =>
        function + (file is null ? "" : $" ({file}{(line is null ? "" : $":{line}")})");

    private static string Signed(double count) => Wording.Signed(count, MetricUnit.Count);
}
