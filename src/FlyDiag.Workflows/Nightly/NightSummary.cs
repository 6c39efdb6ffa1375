using FlyDiag.Reporting;
using FlyDiag.Results;
using FlyDiag.Results.Exporting;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Nightly;

/// <summary>What a nightly run has to tell.</summary>
internal sealed record NightSummary(Run Run)
{
    /// <summary>New tonight.</summary>
    public IReadOnlyList<Ruling> Regressions { get; init; } = [];

    /// <summary>One for each case that was compared, the regressions included.</summary>
    public IReadOnlyList<Ruling> Rulings { get; init; } = [];

    /// <summary>What could not be measured or checked.</summary>
    public IReadOnlyList<string> Alerts { get; init; } = [];

    /// <summary>Worth a look, but no reason to fail.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    /// <summary>Some case has an earlier commit to be held against.</summary>
    public bool HasBaseline { get; init; }

    public IEnumerable<string> Lines() =>
        [
            .. Regressions.Select(ruling => $"Regression: {Describe(ruling)}").DefaultIfEmpty(Headline()),
            .. Regressions.SelectMany(
                ruling => ruling.Grew ?? [],
                (ruling, grown) =>
                    $"Grew: {grown.Function}, from {Numbers.Rounded(grown.BaseMs)} to "
                    + $"{Numbers.Rounded(grown.HeadMs)} ms "
                    + $"in {ruling.Id}"
            ),
            .. Alerts.Select(alert => $"Alert: {alert}"),
            .. Rulings
                .Where(ruling => ruling.Decisive.LeansSlower)
                .Select(ruling => $"Possibly slower: {Describe(ruling)}"),
            .. Rulings
                .Where(ruling => ruling.Decisive.Verdict == Verdict.Faster)
                .Select(ruling => $"Faster: {Describe(ruling)}"),
            .. Rulings.SelectMany(
                ruling => ruling.Result.Flags,
                (ruling, flag) => $"Flagged {flag.Kind}: {ruling.Id}: {flag.Detail}"
            ),
            .. Notices.Select(notice => $"Notice: {notice}"),
        ];

    public string Markdown()
    {
        var items = Lines().Select(line => $"- {MarkdownText.Escape(line)}\n");
        return $"## Nightly run of {MarkdownText.Escape(Run.Commit.Id)}\n\n{string.Concat(items)}";
    }

    public static string Describe(Ruling ruling)
    {
        var result = ruling.Decisive;
        var range = $"{CommitIds.Abbreviate(ruling.Before)}..{CommitIds.Abbreviate(ruling.After)}";
        string?[] parts =
        [
            $"{result.Id} in {range}: {ResultJson.NameOf(result.Verdict)}, "
                + $"{ResultJson.NameOf(result.Metric)} × {Figures.Interval(result.Ratio)}",
            result.Detail,
            ruling.Culprit is { } culprit ? $"caused by {CommitIds.Abbreviate(culprit)} {ruling.CulpritTitle}" : null,
        ];
        return string.Join("; ", parts.OfType<string>());
    }

    private string Headline()
    {
        var unclear = Rulings.Where(ruling => ruling.Decisive.Verdict == Verdict.Unclear).ToList();
        if (Alerts.Count > 0)
        {
            return "Not everything could be checked, so there may be a regression.";
        }

        if (!HasBaseline)
        {
            return "Nothing to compare with yet: this commit is the baseline from now on.";
        }

        if (unclear.Count == 0)
        {
            return "No new regression.";
        }

        var largest = Wording.Change(unclear.Max(ruling => ruling.Decisive.Ratio!.High));
        return $"No new regression is confirmed. Unclear: {unclear.Count} of {Wording.Count(Rulings.Count, "case")}, "
            + $"in which more than {largest} is ruled out.";
    }
}
