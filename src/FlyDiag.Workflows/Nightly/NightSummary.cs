using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Exporting;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Nightly;

/// <summary>What a nightly run has to tell. Its text, Markdown and JSON all come from the same changes.</summary>
/// <param name="Alerts">What could not be measured or checked.</param>
/// <param name="Notices">Worth a look, but no reason to fail.</param>
internal sealed record NightSummary(NightOutcome Night, IReadOnlyList<string> Alerts, IReadOnlyList<string> Notices)
{
    public Run Run => Night.Measured.Run;

    public IReadOnlyList<Change> Changes => Night.Changes;

    public bool HasRegression => Changes.Any(change => change.IsRegression);

    /// <summary>Spells changes in the first format.</summary>
    public Rulings Format => new(Run, [.. Night.Measured.Comparisons, .. Night.Further]);

    public List<Ruling> Regressions() => Format.Of(Changes.Where(change => change.IsRegression));

    /// <summary>One for each case that was compared, the regressions included.</summary>
    public List<Ruling> Rulings()
    {
        var regressions = Regressions();
        var told = Night.Known.Concat(Night.Accepted).SelectMany(change => change.Covers).Select(one => one.Id);
        var others = Night
            .Verdicts.Where(one => one.Case is not null)
            .Select(one => new CaseId(one.Subject, one.Case!))
            .Except([.. regressions.Select(one => one.Id), .. told, .. Night.Restarted.Select(one => one.Case)]);
        return [.. regressions, .. Format.OfCases(others.ToHashSet())];
    }

    public IEnumerable<string> Lines() =>
        [
            .. HasRegression ? [] : new[] { Headline() },
            .. ChangeText.Lines(Changes),
            .. ChangeText.Causes(Changes),
            .. Alerts.Select(alert => $"Alert: {alert}"),
            .. Night
                .Verdicts.SelectMany(one => one.Flags, (one, flag) => (Where: VerdictWording.Where(one), Flag: flag))
                .DistinctBy(one => (one.Where, one.Flag.Kind))
                .Select(one => $"Flagged {one.Flag.Kind}: {one.Where}: {one.Flag.Detail}"),
            .. Notices.Select(notice => $"Notice: {notice}"),
        ];

    public string Markdown()
    {
        var items = Lines().Select(line => $"- {MarkdownText.Escape(line)}\n");
        return $"## Nightly run of {MarkdownText.Escape(Run.Commit.Id)}\n\n{string.Concat(items)}";
    }

    private string Headline()
    {
        var restarted = Night.Restarted.Select(one => one.Case).ToHashSet();
        var scope = Run.Results.Any(result => result.Untimed) ? " in counted work" : "";
        var suspicions = Changes.Where(change => change.Verdict == Verdict.Unclear).ToList();
        return Alerts.Count > 0 ? "Not everything could be checked, so there may be a regression."
            : !Night.Measured.Watches.Any(watch => watch.Baseline is not null && !restarted.Contains(watch.Id))
                ? $"Nothing to compare with yet{(Run.Commit.Dirty ? "" : ": this commit is the baseline from now on")}."
            : suspicions.Count > 0
                ? "No regression is confirmed, but one is possible; the next night takes up what is in doubt."
            : Changes.Any(change => change.Verdict == Verdict.Slower)
                ? $"Something has grown that is not gated.{Unclear()}"
            : Unclear() is { Length: > 0 } unclear ? $"No new regression{scope} is confirmed.{unclear}"
            : $"No new regression{scope}.";
    }

    /// <summary>The bound is that of every comparison of the night, so none is given beside a known slowdown.</summary>
    private string Unclear()
    {
        var decisive = Night
            .Verdicts.Where(one => one is { IsDecisive: true, IsRepeat: false, Effect: not null })
            .ToList();
        var unclear = decisive.Count(one => one.Verdict == Verdict.Unclear);
        var isBounded = !Night
            .Known.Concat(Night.Accepted)
            .Concat(Changes)
            .Any(change => change.Verdict == Verdict.Slower);
        var bound =
            isBounded && unclear > 0 && !decisive.Exists(verdict => verdict.MayHideRise)
                ? $"; more than {Wording.Change(decisive.Max(one => one.Effect!.High))} is ruled out in "
                    + Wording.List(decisive.Select(one => one.Metric).Distinct())
                : "";
        return unclear == 0 ? "" : $" Unclear: {unclear} of {Wording.Count(decisive.Count, "verdict")}{bound}.";
    }
}
