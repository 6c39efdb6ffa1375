using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Results;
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
                    .Confirmed.GroupBy(
                        entry => (entry.FileId, entry.Ruling.IsSlower, entry.Ruling.Before, entry.Ruling.Culprit),
                        entry => entry.Ruling
                    )
                    .OrderByDescending(alike => alike.Key.IsSlower)
                    .Select(alike => Describe([.. alike], alike.Key.FileId, context.Commit))
                    .ToList(),
                Stopped = stopped
                    .Take(Listed)
                    .Select(result => $"{result.Subject} on {result.Case}: {ResultJson.NameOf(result.Status)}")
                    .ToList(),
                MoreStopped = stopped.Count - Listed,
                Comparisons = context.Comparisons.Take(Listed).Select(ComparisonEntry.Of).ToList(),
                Summary = context.Previous is { } previous ? Summarize(changes, previous) : null,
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

    /// <summary>Only a paired comparison calls a commit slower.</summary>
    public static string Summarize(IReadOnlyList<CaseChange> changes, CommitInfo previous)
    {
        var against = $"Against {previous.Name}, measured before it";
        if (changes is not [var first, ..])
        {
            return $"{against}, no case has a time on the same machine and input";
        }

        var largest =
            $"{Wording.Name(first.Metric).ToLowerInvariant()} of {first.Id} went from "
            + $"{Wording.Duration(first.Before.Median)} "
            + $"to {Wording.Duration(first.After.Median)} ({Wording.Change(first.Ratio)})";
        return first.Paired?.Verdict is Verdict.Slower or Verdict.Faster ? $"{against}, {largest}, in pairs"
            : changes.All(change => change.Paired?.Verdict == Verdict.Same)
                ? $"{against}, pairs show no change in {Wording.Count(changes.Count, "time")}"
            : $"{against}, the largest difference is unconfirmed: {largest}";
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

    private static object Describe(List<Ruling> rulings, string fileId, CommitInfo commit)
    {
        var (first, before) = (rulings[0], CommitIds.Abbreviate(rulings[0].Before));
        var word = first.IsSlower ? "slower" : "faster";
        var isOwn = first.Culprit is null
            ? commit.Parents is [var parent, ..] && parent == first.Before
            : first.Culprit == commit.Id;
        return new
        {
            first.IsSlower,
            Headline = isOwn ? $"This {(commit.Version is null ? "commit" : "release")} is {word}"
            : first.Culprit is { } culprit
                ? $"Slower than {before}, because of {CommitIds.Abbreviate(culprit)} {first.CulpritTitle}"
            : $"It is {word} than {before}, by a change somewhere between the two",
            Page = RulingPage.RelativePath(fileId),
            Cases = rulings
                .Select(ruling => ruling.Decisive)
                .OrderByDescending(result => Math.Abs(Math.Log(result.Ratio!.Median)))
                .Take(Listed)
                .Select(Spell)
                .ToList(),
            More = rulings.Count - Listed,
            Grew = rulings.SelectMany(ruling => ruling.Grew ?? []).Select(grown => grown.Function).Distinct().ToList(),
        };

        static string Spell(ComparisonResult result) =>
            $"{Wording.Change(result.Ratio!.Median)} {Wording.Name(result.Metric)} of {result.Id}"
            + (
                result is { BaseMs: { } before, HeadMs: { } after }
                    ? $", {Wording.FromTo(before.Median, after.Median)}"
                    : ""
            );
    }
}
