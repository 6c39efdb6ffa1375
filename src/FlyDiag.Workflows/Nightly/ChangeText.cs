using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Nightly;

/// <summary>Changes as lines of text: one for each measurement, however many metrics are that one.</summary>
internal static class ChangeText
{
    /// <summary>Each line begins with what kind of change it is.</summary>
    public static IEnumerable<string> Lines(IReadOnlyCollection<Change> changes) =>
        Describe(changes).Select(told => $"{Kind(told.Change)}: {told.Text}");

    /// <summary>
    /// Gives the functions behind each change, from its profiles or from its clearest case that has any.
    /// </summary>
    public static IEnumerable<string> Causes(IReadOnlyCollection<Change> changes)
    {
        var profiled = changes.Where(change => change.Grew is { Count: > 0 }).Select(FunctionWording.Of);
        var compared = changes
            .SelectMany(change => change.Verdicts.Where(verdict => verdict.Grew.Count > 0).Take(1))
            .Select(FunctionWording.Of);
        return profiled.Concat(compared).SelectMany(causes => causes.AsText());
    }

    /// <summary>A metric that has only moved with another is left out.</summary>
    public static IEnumerable<(Change Change, string Text)> Describe(IReadOnlyCollection<Change> changes) =>
        from change in changes
        where !(change.Verdicts.All(one => one.Follows) && changes.Any(other => Leads(other, change)))
        orderby MetricCatalog.PlaceOf(change.Metric)
        group change by (
            (change.Subject, change.Verdict, change.Gated, change.Before, change.After),
            (change.Lead.Case, change.Cases.Count, change.Ratio, change.Lead.Base, change.Lead.Difference)
        ) into alike
        let last = alike.Last()
        orderby Rank(last)
        select (last, Text(last, [.. alike.Select(one => one.Metric).SkipLast(1)]));

    private static bool Leads(Change other, Change change) =>
        (other.Subject, other.Verdict, other.Metric)
        == (change.Subject, change.Verdict, change.Lead.Definition.Follows);

    private static int Rank(Change change) =>
        change.Verdict switch
        {
            Verdict.Slower => change.Gated ? 0 : 3,
            Verdict.Failed => 1,
            Verdict.Unclear => 2,
            _ => 4,
        };

    private static string Kind(Change change)
    {
        var direction = change.Verdict == Verdict.Faster ? Verdict.Faster : Verdict.Slower;
        var (comparative, word) = (
            VerdictWording.Comparative(change.Lead, direction),
            VerdictWording.Opening(change.Lead, direction)
        );
        return change.Verdict switch
        {
            Verdict.Slower => change.Gated ? "Regression" : $"{word}, not gated",
            Verdict.Failed => "Stopped",
            Verdict.Unclear => $"Possibly {comparative}{(change.Gated ? "" : ", not gated")}",
            _ => word,
        };
    }

    private static string Text(Change change, List<string> twins)
    {
        var lead = change.Lead;
        var more = lead.Case is not null && change.Cases.Count > 1 ? $" and {change.Cases.Count - 1} more" : "";
        var (before, after) = (CommitIds.Abbreviate(change.Before), CommitIds.Abbreviate(change.After));
        string?[] parts =
        [
            change.Verdict == Verdict.Failed
                ? null
                : VerdictWording.Full(lead) + string.Concat(twins.Select(name => $", as is {name}")),
            lead.Detail,
            change.Culprit is { } culprit ? $"caused by {CommitIds.Abbreviate(culprit)} {change.CulpritTitle}"
            : !change.Uncommitted ? $"in {before}..{after}"
            : change.Before == change.After ? "in the uncommitted changes"
            : $"in {before}..{after} or the uncommitted changes",
            change.Suspect is { } suspect
                ? $"likeliest is {CommitIds.Abbreviate(suspect)} {change.SuspectTitle}"
                : null,
        ];
        return $"{VerdictWording.Where(lead)}{more}: {string.Join("; ", parts.OfType<string>())}";
    }
}
