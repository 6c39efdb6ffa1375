using FlyDiag.Results;
using FlyDiag.Results.Exporting;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Nightly;

/// <summary>What a nightly run has to tell, and the exit code that follows from it.</summary>
/// <param name="Alerts">Measurements that failed.</param>
/// <param name="Notices">Worth a look, but no reason to fail.</param>
internal sealed record NightSummary(
    string Commit,
    IReadOnlyList<Ruling> Rulings,
    IReadOnlyList<string> Alerts,
    IReadOnlyList<string> Notices
)
{
    public IEnumerable<Ruling> Regressions => Rulings.Where(ruling => ruling.Result.Verdict == Verdict.Slower);

    public bool HasFailures => Alerts.Count > 0 || Rulings.Any(ruling => ruling.Result.Verdict == Verdict.Failed);

    public IEnumerable<string> Lines() =>
        [
            .. Regressions.Select(ruling => $"Regression: {Describe(ruling)}").DefaultIfEmpty("No new regression."),
            .. Alerts.Select(alert => $"Alert: {alert}"),
            .. Rulings.Except(Regressions).Select(ruling => $"Not confirmed: {Describe(ruling)}"),
            .. Notices.Select(notice => $"Notice: {notice}"),
        ];

    public string Markdown() =>
        "## Nightly run of "
        + $"{MarkdownText.Escape(Commit)}\n\n{string.Concat(Lines().Select(line => $"- {MarkdownText.Escape(line)}\n"))}";

    private static string Describe(Ruling ruling)
    {
        var result = ruling.Result;
        var figure = result.Ratio is null
            ? ""
            : $", {ResultJson.NameOf(result.Metric)} × {Figures.Interval(result.Ratio)}";
        return $"{ruling.Subject} on {ruling.Case} in "
            + $"{CommitIds.Abbreviate(ruling.Before)}..{CommitIds.Abbreviate(ruling.After)}: "
            + $"{ResultJson.NameOf(result.Verdict)}{figure}{(result.Detail is null ? "" : "; ")}{result.Detail}";
    }
}
