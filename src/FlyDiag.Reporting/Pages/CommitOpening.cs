using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Pages;

/// <summary>The top of a commit's page: what changed against the commit measured before it.</summary>
internal static class CommitOpening
{
    private const int Listed = 6;

    private static readonly PageTemplate Template = new("opening.html");

    public static string Render(CommitContext context, IReadOnlyList<CaseChange> changes, Picture? chart)
    {
        var stopped = CaseChange
            .Counterparts(context)
            .Where(pair => pair.Before.Status == CaseStatus.Ok && pair.After.Status != CaseStatus.Ok)
            .Select(pair => pair.After)
            .ToList();
        return Template.Render(
            new
            {
                Previous = LinkTo(context.Previous, context),
                Next = LinkTo(context.Next, context),
                Confirmed = context
                    .Confirmed.GroupBy(mark => (mark.Page, mark.IsSlower, mark.Change.Before, mark.Change.Culprit))
                    .OrderByDescending(alike => alike.Key.IsSlower)
                    .Select(alike => Describe([.. alike], context.Commit))
                    .ToList(),
                Stopped = stopped
                    .Take(Listed)
                    .Select(result => $"{result.Subject} on {result.Case}: {ResultJson.NameOf(result.Status)}")
                    .ToList(),
                MoreStopped = stopped.Count - Listed,
                Comparisons = context.Comparisons.Take(Listed).Select(ComparisonEntry.Of).ToList(),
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
    }

    private static object? LinkTo(CommitInfo? commit, CommitContext context) =>
        commit is null
            ? null
            : new
            {
                commit.Id,
                commit.Name,
                Title = Wording.Shortened(commit.Title, 50),
                HasPage = context.Linked.Contains(commit.Id),
            };

    private static object Describe(List<ChangeMark> marks, CommitInfo commit)
    {
        var (first, before) = (marks[0].Change, CommitIds.Abbreviate(marks[0].Change.Range.Before));
        var word = VerdictWording.Comparative(
            marks.MinBy(mark => MetricCatalog.PlaceOf(mark.Verdict.Metric))!.Verdict,
            first.Verdict
        );
        var isOwn = first.Culprit is null
            ? commit.Parents is [var parent, ..] && parent == first.Before && commit.Id == first.After
            : first.Culprit == commit.Id;
        return new
        {
            marks[0].IsSlower,
            Headline = isOwn ? $"This {(commit.Version is null ? "commit" : "release")} is {word}"
            : first.Culprit is { } culprit
                ? $"It is {word} than {before}, because of {CommitIds.Abbreviate(culprit)} {first.CulpritTitle}"
            : first.Suspect == commit.Id
                ? $"It became {word} between {before} and {CommitIds.Abbreviate(first.Range.After)}, most likely here"
            : $"It is {word} than {before}, by a change somewhere between the two",
            marks[0].Page,
            State = marks.TrueForAll(mark => mark.FixedBy is not null)
                ? $"fixed by {CommitIds.Abbreviate(marks[0].FixedBy!.Culprit ?? marks[0].FixedBy!.After)}"
            : marks[0].State == ChangeState.Accepted ? "accepted"
            : null,
            Cases = marks
                .Select(mark => mark.Verdict)
                .OrderByDescending(verdict => (verdict.Gated, Math.Abs(Math.Log(verdict.Effect!.Median))))
                .Take(Listed)
                .Select(Spell)
                .ToList(),
            More = marks.Count - Listed,
            Grew = marks
                .SelectMany(mark =>
                    mark.Verdict.Grew.Select(FunctionWording.Name)
                        .Concat(mark.Change.Grew?.Select(grown => FunctionWording.Name(grown.AsChange())) ?? [])
                )
                .Distinct()
                .Take(Listed)
                .ToList(),
        };

        static string Spell(MetricVerdict verdict) =>
            $"{VerdictWording.Size(verdict)} {verdict.Definition.Words} of {VerdictWording.Where(verdict)}"
            + (VerdictWording.FromTo(verdict) is { } values ? $", {values}" : "")
            + (verdict.Gated ? "" : " (not gated)");
    }
}
