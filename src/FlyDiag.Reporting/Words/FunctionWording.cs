using System.Text.RegularExpressions;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Words;

/// <summary>The functions behind one change, worded as every output shows them.</summary>
/// <param name="Lines">
/// A line for each function, such as "Checker.Visit (src/Checker.cs:12): +42 million, mostly in Binder.Bind".
/// </param>
internal sealed record CauseList(string Heading, List<string> Lines)
{
    /// <summary>Returns the heading, followed by an indented line for each function.</summary>
    public IEnumerable<string> AsText() => Lines.Select(line => $"  {line}").Prepend($"{Heading}:");
}

/// <summary>The words in which every output names the functions behind a change.</summary>
internal static partial class FunctionWording
{
    /// <summary>Describes the functions that a comparison recorded with a verdict.</summary>
    public static CauseList Of(MetricVerdict verdict)
    {
        if (!verdict.Definition.IsCounted)
        {
            return OfProfiles(VerdictWording.Where(verdict), verdict.Grew);
        }

        var moved = verdict.Verdict == Verdict.Faster ? "shrank" : "grew";
        var whole = Wording.Signed(verdict.Head - verdict.Base ?? 0, MetricUnit.Count);
        return new CauseList(
            $"What {moved} in {VerdictWording.Where(verdict)} ({whole} in all)",
            [.. verdict.Grew.Select(function => Line(function, MetricUnit.Count))]
        );
    }

    /// <summary>Describes the functions that grew between the profiles of a change's culprit and its parent.</summary>
    public static CauseList Of(Change change) =>
        OfProfiles(VerdictWording.Where(change.Lead), change.Grew?.Select(function => function.AsChange()) ?? []);

    /// <summary>
    /// Returns the list of each change that has profiles, and then, for each change, the list of its first verdict that
    /// names functions, which is its clearest such case.
    /// </summary>
    public static IEnumerable<CauseList> Of(IReadOnlyCollection<Change> changes) =>
        [
            .. changes.Where(change => change.Grew is { Count: > 0 }).Select(Of),
            .. changes
                .SelectMany(change => change.Verdicts.Where(verdict => verdict.Grew.Count > 0).Take(1))
                .Select(Of),
        ];

    /// <param name="where">The subject and the case, in words.</param>
    public static CauseList OfProfiles(string where, IEnumerable<FunctionChange> grew) =>
        new(
            $"What grew in {where}, under the profiler",
            [.. grew.Select(function => Line(function, MetricUnit.Milliseconds))]
        );

    /// <summary>
    /// Returns a name such as "Checker.Visit (src/Checker.cs:12)". The namespace is kept only if the file is unknown.
    /// </summary>
    public static string Name(FunctionChange function) =>
        function switch
        {
            { File: null } => function.Function,
            { Line: null } => $"{WithoutNamespace(function.Function)} ({function.File})",
            _ => $"{WithoutNamespace(function.Function)} ({function.File}:{function.Line})",
        };

    public static string Waiting(double ms) =>
        $"Most of the change, {Wording.Duration(ms)} a sample, is waiting: for a timer, a lock, a file or another process.";

    private static string Line(FunctionChange function, MetricUnit unit)
    {
        var line = $"{Name(function)}: {Wording.Signed(function.Head - function.Base, unit)}";
        if (function.Library)
        {
            return $"{line}, in a library";
        }

        return function.Through is null ? line : $"{line}, mostly in {WithoutNamespace(function.Through)}";
    }

    private static string WithoutNamespace(string function) => NamespacePrefix().Replace(function, "");

    /// <summary>
    /// Matches the namespace before a type and its method. A constructor's name begins with a dot of its own, as in
    /// "Shop.Order..ctor".
    /// </summary>
    [GeneratedRegex(@"^(\w+\.)+(?=[\w$]+\.\.?[\w$<>]+$)")]
    private static partial Regex NamespacePrefix();
}
