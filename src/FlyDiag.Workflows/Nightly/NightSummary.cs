using FlyDiag.Reporting.Changes;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Exporting;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Nightly;

/// <summary>The report of a nightly run. Its text, Markdown and JSON all come from the same changes.</summary>
internal sealed class NightSummary(
    NightOutcome night,
    IEnumerable<string> otherAlerts,
    IEnumerable<string> otherNotices
)
{
    public NightOutcome Night => night;

    public Run Run => night.Measured.Run;

    public IReadOnlyList<Change> Changes => night.Changes;

    public bool HasRegression => Changes.Any(change => change.IsRegression);

    /// <summary>The messages that say what could not be measured or checked.</summary>
    public IReadOnlyList<string> Alerts { get; } = [.. otherAlerts, .. AlertsOf(night)];

    /// <summary>The messages that are worth a look, but are no reason to fail.</summary>
    public IReadOnlyList<string> Notices => [.. NoticesOf(night), .. otherNotices];

    /// <summary>
    /// Returns a line for each change, the functions behind the changes, and a line for each earlier regression.
    /// </summary>
    public static IEnumerable<string> ChangesIn(NightOutcome night) =>
        [
            .. ChangeLine.Of(night.Changes).Select(line => line.AsText()),
            .. FunctionWording.Of(night.Changes).SelectMany(causes => causes.AsText()),
            .. ChangeLine.Of(night.Earlier).Select(line => line.AsText(isEarlier: true)),
        ];

    public List<Ruling> Regressions() => night.Rulings.Of(Changes.Where(change => change.IsRegression));

    /// <summary>
    /// Returns a ruling for each case that was compared, the regressions first. Restarted cases and cases with a known
    /// change have none, unless they have a new regression.
    /// </summary>
    public List<Ruling> Rulings()
    {
        var regressions = Regressions();
        var known = night.Known.SelectMany(change => change.Covers).Select(key => key.Id);
        var others = night
            .Verdicts.Where(verdict => verdict.Case is not null)
            .Select(verdict => new CaseId(verdict.Subject, verdict.Case!))
            .Except([
                .. regressions.Select(ruling => ruling.Id),
                .. known,
                .. night.Restarted.Select(entry => entry.Case),
            ]);
        return [.. regressions, .. new RulingBuilder(Run, night.Deciding).OfCases(others.ToHashSet())];
    }

    public IEnumerable<string> Lines()
    {
        var flags = night
            .Verdicts.SelectMany(
                verdict => verdict.Flags,
                (verdict, flag) => (Where: VerdictWording.Where(verdict), Flag: flag)
            )
            .DistinctBy(entry => (entry.Where, entry.Flag.Kind));
        return
        [
            .. HasRegression ? [] : new[] { Headline() },
            .. ChangesIn(night),
            .. Alerts.Select(alert => $"Alert: {alert}"),
            .. flags.Select(entry => $"Flagged {entry.Flag.Kind}: {entry.Where}: {entry.Flag.Detail}"),
            .. Notices.Select(notice => $"Notice: {notice}"),
        ];
    }

    public string Markdown()
    {
        var items = Lines().Select(line => $"- {MarkdownText.Escape(line)}\n");
        return $"## Nightly run of {MarkdownText.Escape(Run.Commit.Id)}\n\n{string.Concat(items)}";
    }

    private static IEnumerable<string> AlertsOf(NightOutcome night)
    {
        foreach (var (cases, cause) in ByCause(night.Unchecked.Where(failure => night.Measured.Answered(failure.Case))))
        {
            var remedy = cause.StartsWith("base ", StringComparison.Ordinal)
                ? "; if the baseline is broken for good, list a later commit under 'accepted'"
                : "";
            yield return $"{cases} could not be checked: {cause}{remedy}";
        }

        var unreadGates = night.Verdicts.Where(verdict =>
            verdict is { Verdict: Verdict.Failed, Case: null, Gated: true, Detail: not null }
        );
        foreach (var gate in unreadGates.DistinctBy(verdict => (verdict.Subject, verdict.Metric)))
        {
            yield return $"{gate.Metric} of {gate.Subject} is gated, but {gate.Detail}";
        }
    }

    private static IEnumerable<string> NoticesOf(NightOutcome night)
    {
        var dirtyNotice =
            "the tree has uncommitted changes, so no baseline moves, and the next night checks these commits again";
        var known = ChangeLine.Of(night.Known.Except(night.Earlier.Select(mark => mark.Change)));
        return
        [
            .. ByCause(night.Restarted)
                .Select(entry =>
                    $"the history of {entry.Cases} starts afresh, since the baseline cannot answer: {entry.Cause}"
                ),
            .. known.Select(line =>
                $"{(line.Mark.Change.Accepted ? "accepted in the configuration:" : "reported before:")} {line.Text}"
            ),
            .. night.Notices.Distinct(),
            .. night.Measured.Run.Commit.Dirty ? new[] { dirtyNotice } : [],
        ];
    }

    private static IEnumerable<(string Cases, string Cause)> ByCause(
        IEnumerable<(CaseId Case, string Cause)> failures
    ) =>
        failures
            .Distinct()
            .GroupBy(failure => failure.Cause, failure => failure.Case)
            .Select(cases => (Wording.AndMore($"{cases.First()}", cases.Count() - 1), cases.Key));

    private string Headline()
    {
        if (Alerts.Count > 0)
        {
            return "Not everything could be checked, so there may be a regression.";
        }

        if (Changes.Any(change => change.Verdict == Verdict.Failed))
        {
            return "A case has started to fail, so it could not be checked for a regression.";
        }

        var restarted = night.Restarted.Select(entry => entry.Case).ToHashSet();
        if (night.Measured.Watches.All(watch => watch.Baseline is null || restarted.Contains(watch.Id)))
        {
            return $"Nothing to compare with yet{(Run.Commit.Dirty ? "" : ": this commit is the baseline from now on")}.";
        }

        if (Changes.Any(change => change.Verdict == Verdict.Unclear))
        {
            return "No regression is confirmed, but one is possible. The next night will measure it further.";
        }

        if (Changes.Any(change => change.Verdict == Verdict.Slower))
        {
            return $"A metric has risen, but it is not gated, so this night passes.{UnclearSentence()}";
        }

        var scope = Run.Results.Any(result => result.Untimed) ? " in counted work" : "";
        return UnclearSentence() is { } unclear
            ? $"No new regression{scope} is confirmed.{unclear}"
            : $"No new regression{scope}.";
    }

    /// <summary>
    /// Returns a sentence on how many decisive verdicts are unclear and what size of slowdown is ruled out, or null if
    /// none is unclear. That bound covers every deciding comparison of the night, so it is left out if there is a known
    /// slowdown, or if a flag may hide one.
    /// </summary>
    private string? UnclearSentence()
    {
        var decisive = night
            .Verdicts.Where(verdict => verdict is { IsDecisive: true, RepeatsOnlyCase: false, Effect: not null })
            .ToList();
        var unclear = decisive.Count(verdict => verdict.Verdict == Verdict.Unclear);
        if (unclear == 0)
        {
            return null;
        }

        var count = $" {unclear} of {Wording.Count(decisive.Count, "verdict")} stayed unclear";
        if (
            night.Known.Concat(Changes).Any(change => change.Verdict == Verdict.Slower)
            || decisive.Exists(verdict => verdict.MayHideRise)
        )
        {
            return $"{count}.";
        }

        var metrics = Wording.List(decisive.Select(verdict => verdict.Metric).Distinct());
        var largest = Wording.Change(decisive.Max(verdict => verdict.Effect!.High));
        return $"{count}, but a rise of more than {largest} is ruled out in {metrics}.";
    }
}
