using FlyDiag.Reporting.Changes;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Detection;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Pages;

/// <summary>A link in a change's box.</summary>
/// <param name="Address">The target, or null if there is nothing to link to.</param>
internal sealed record Link(string Text, string? Address);

/// <summary>One line of a box, such as "+70% Total time of pyright on table.py/edit", followed by its note.</summary>
internal sealed record BoxItem(string Tone, string Size, Link Name, string Note);

/// <summary>
/// A box that shows what one commit has changed. It appears on the history pages and on the commit's own page.
/// </summary>
/// <param name="Class">The class of page.css that colours the box.</param>
internal sealed record ChangeBox(string Class, string Heading, string Blame, List<BoxItem> Items, List<Link> Links)
{
    private const int LongestDetail = 200;
    private const int MostFunctions = 3;

    private static readonly PageTemplate Template = new("changes.html");

    /// <summary>A line that names the functions that grew or shrank, or null if none is known.</summary>
    public string? Functions { get; init; }

    /// <param name="root">The relative path from the page to the reports folder.</param>
    public static string Render(IEnumerable<ChangeBox> boxes, string root = "") =>
        boxes.Any() ? Template.Render(new { Boxes = boxes.ToList(), Root = root }) : "";

    public static string Brief(string? detail) => Wording.Shortened(detail ?? "", LongestDetail);

    public static ChangeBox Of(ChangeGroup group, Site site, Func<string, bool> hasPage)
    {
        var (lead, change) = (group.Lead, group.Lead.Change);
        var named = site.CommitOf(change.Culprit ?? change.Suspect ?? change.After, change.CulpritTitle);
        Link[] links =
        [
            new("See the comparison", lead.Page),
            new($"Page of {named.Name}", CommitEntry.Of(named, hasPage).Page),
            new(
                "Diff",
                change.Culprit is null
                    ? RemoteLinks.Diff(site.CommitOf(change.Before), site.CommitOf(change.After))
                    : RemoteLinks.Commit(named)
            ),
        ];
        var functions = group
            .Lines.SelectMany(line =>
                line.Mark.Verdict.Grew.Concat(line.Mark.Change.Grew?.Select(grown => grown.AsChange()) ?? [])
            )
            .Select(function => FunctionWording.Name(function with { File = Path.GetFileName(function.File) }))
            .Distinct()
            .Take(MostFunctions)
            .ToList();
        var date = (named.Date ?? site.CommitOf(change.Range.After).Date) is { } known
            ? $" ({Wording.Time(known).Split(' ')[0]})"
            : "";
        return new ChangeBox(
            ClassOf(group),
            Wording.Capitalized(group.Headline),
            change.Culprit is null && change.Suspect is null
                ? "No single commit is named"
                : Wording.Capitalized(ChangeWording.Blame(change)) + date,
            [.. group.Lines.Select(line => ItemOf(line, lead))],
            [.. links.Where(link => link.Address is not null)]
        )
        {
            Functions =
                functions.Count == 0
                    ? null
                    : $"{(change.Verdict == Verdict.Faster ? "Shrank" : "Grew")}: {string.Join(", ", functions)}",
        };
    }

    /// <summary>
    /// Describes steps or failures at one commit that the runs show, but that no comparison has settled.
    /// </summary>
    public static ChangeBox Of(List<Anomaly> anomalies, RunHistory history, Func<string, bool> hasPage)
    {
        var (before, after) = (anomalies[0].Before, anomalies[0].After);
        var heading = anomalies[0].Ratio switch
        {
            null => "Stopped giving results",
            > 1 => "Unconfirmed step up",
            _ => "Unconfirmed step down",
        };
        Link[] links =
        [
            new($"Page of {after.Name}", CommitEntry.Of(after, hasPage).Page),
            new("Diff", RemoteLinks.Diff(before, after)),
        ];
        return new ChangeBox(
            anomalies[0].Ratio is null ? "alarm" : "",
            $"{heading} between {before.Name} and {after.Name}",
            $"First seen at {after.Name} {after.Title}",
            anomalies.ConvertAll(anomaly => ItemOf(anomaly, history)),
            [.. links.Where(link => link.Address is not null)]
        );
    }

    private static string ClassOf(ChangeGroup group)
    {
        if (
            group.Lead is
            {
                State: ChangeState.Open or ChangeState.PartlyFixed,
                Verdict.Severity: Severity.Regression or Severity.Failure
            }
        )
        {
            return "alarm";
        }

        return group.Unresolved.Any() ? "caution" : "";
    }

    private static BoxItem ItemOf(ChangeLine line, ChangeMark lead)
    {
        var (mark, verdict) = (line.Mark, line.Mark.Verdict);
        var name = verdict.Effect is null ? line.Where : $"{verdict.Definition.Title} of {line.Where}";

        // The heading has the state of the lead, so an item names its own state only if that differs.
        var state =
            ChangeWording.State(mark) == ChangeWording.State(lead) ? null : ChangeWording.State(mark) ?? "still open";
        var note = ChangeLine.Joined(
            verdict.Effect is null ? Brief(verdict.Detail) : VerdictWording.FromTo(verdict),
            verdict.Severity == Severity.UngatedRise ? "not gated" : null,
            state,
            ChangeWording.Remains(mark)
        );
        return new BoxItem(
            ChangeWording.Tone(mark),
            ChangeWording.Size(mark),
            LinkToHistoryView(name, verdict.Metric, verdict.Case),
            note
        );
    }

    private static BoxItem ItemOf(Anomaly anomaly, RunHistory history)
    {
        var (key, metric) = (anomaly.Series, MetricCatalog.Of(anomaly.Series.Metric));
        var machine =
            history.Machines.Count > 1
                ? $" · {Wording.Name(history.Machines.First(known => known.Fingerprint == key.Machine))}"
                : "";
        var name = LinkToHistoryView(
            $"{metric.Title} of {key.Subject} on {key.Case}{machine}",
            key.Metric,
            key.Case,
            "&scale=values"
        );
        var later = history
            .Series.First(series => series.Key == key)
            .Points.SkipWhile(point => point.Commit != anomaly.After)
            .ToList();
        if (anomaly.Ratio is not { } ratio)
        {
            return new BoxItem("bad", ResultJson.NameOf(later[0].Status), name, Brief(later[0].Detail));
        }

        // The ratio compares two levels, and single points scatter around those. The later level is therefore taken as
        // the median of the first few points from the step on.
        var level = Medians.Of(later.Select(point => point.Value?.Median).OfType<double>().Take(3));
        return new BoxItem(
            "doubtful",
            $"{Wording.Change(ratio)}?",
            name,
            Wording.FromTo(level / ratio, level, metric.Unit)
        );
    }

    /// <summary>Returns a link that makes the history page show the chart of one metric and case.</summary>
    private static Link LinkToHistoryView(string text, string metric, string? caseName, string moreQuery = "") =>
        new(text, $"#metric={Uri.EscapeDataString(metric)}&case={Uri.EscapeDataString(caseName ?? "")}{moreQuery}");
}
