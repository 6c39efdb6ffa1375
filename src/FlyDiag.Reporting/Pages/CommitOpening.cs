using FlyDiag.Reporting.Changes;
using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Pages;

/// <summary>
/// Renders the opening of a commit's page: the part at the top that shows what changed since the commit measured before
/// it.
/// </summary>
internal static class CommitOpening
{
    private const int MostListed = 6;

    private static readonly PageTemplate Template = new("opening.html");

    public static string Render(CommitContext context, IReadOnlyList<CaseChange> changes, Picture? chart, Site site)
    {
        var stopped = CaseChange
            .Counterparts(context)
            .Where(pair => pair.Before.Status == CaseStatus.Ok && pair.After.Status != CaseStatus.Ok)
            .Select(pair => pair.After)
            .ToList();
        var groups = ChangeGroup.Of(context.Confirmed, site.Index.PositionOf);
        return Template.Render(
            new
            {
                Previous = LinkTo(context.Previous, context),
                Next = LinkTo(context.Next, context),
                Confirmed = ChangeBox.Render(
                    groups.ConvertAll(group => ChangeBox.Of(group, site, HasOtherPage)),
                    "../../"
                ),
                Stopped = stopped
                    .Take(MostListed)
                    .Select(result => $"{result.Subject} on {result.Case}: {ResultJson.NameOf(result.Status)}")
                    .ToList(),
                MoreStopped = stopped.Count - MostListed,
                Comparisons = context.Comparisons.Take(MostListed).Select(ComparisonEntry.Of).ToList(),
                Summary = context.Previous is { } previous ? CaseChange.Summarize(changes, previous) : null,
                Chart = chart is null
                    ? null
                    : new
                    {
                        Name = ChangeChart.Name,
                        chart.Title,
                        chart.Width,
                        chart.Height,
                    },
            }
        );

        bool HasOtherPage(string id) =>
            id != context.Commit.Id && File.Exists(Path.Combine(site.Store.Root, "commits", id, "index.html"));
    }

    private static object? LinkTo(CommitInfo? commit, CommitContext context) =>
        commit is null
            ? null
            : new
            {
                commit.Id,
                commit.Name,
                Title = Wording.Shortened(commit.Title, 50),
                HasPage = context.NeighboursWithPage.Contains(commit.Id),
            };
}
