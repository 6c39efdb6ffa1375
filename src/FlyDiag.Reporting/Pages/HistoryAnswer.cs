using FlyDiag.Reporting.Changes;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Detection;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Pages;

/// <summary>What the front page of a history opens with: is anything worse now, and since which commit?</summary>
/// <param name="Line">It is the line that matters most, whose chart follows.</param>
internal sealed record HistoryAnswer(string Heading, List<string> Remarks, HistoryLine? Line)
{
    /// <param name="groups">Those that most need attention come first.</param>
    public static HistoryAnswer Of(Overview overview, HistoryLines lines, List<ChangeGroup> groups)
    {
        var losses = groups.FindAll(group => group.Lead.State != ChangeState.Improvement);
        var line = LineOf(losses.Concat(groups).FirstOrDefault()?.Lead.Verdict, lines);
        var stopped = overview.Unpaired.FirstOrDefault(anomaly => anomaly.Kind == AnomalyKind.Stopped);
        if (stopped is not null && !losses.Exists(group => group.Lead.State == ChangeState.Open))
        {
            var since =
                $"{stopped.Series.Subject} has given no result on {stopped.Series.Case} since {stopped.Before.Name}";
            return new($"{since}.", [], lines.All.First(other => other.Key == stopped.Series));
        }

        var index = overview.Site.Index;
        var compared = overview
            .AllComparisons.Where(comparison => !comparison.Head.Dirty)
            .Select(comparison => comparison.Head.Id);
        var newest = compared.Concat(losses.Select(group => group.Lead.Change.Range.After)).Max(index.PlaceOf);
        if (newest is null)
        {
            return new(
                "These commits were not measured side by side, so none can be called slower.",
                ["The commands nightly, backfill and compare do that."],
                line
            );
        }

        List<string> remarks =
            newest < index.Commits.Count - 1
                ?
                [
                    $"This is as of {index.Commits[newest.Value].Name}. No later commit was measured beside an earlier one.",
                ]
                : [];
        if (losses is not [var first, ..])
        {
            return new("No commit is known to have made anything slower.", remarks, line);
        }

        var heading = $"{first.Lead.Verdict.Subject}: {first.Headline}.";
        var others = losses.SelectMany(group => group.Unresolved).Where(other => other.Mark != first.Lead).ToList();
        if (first.Lead.State < ChangeState.Accepted || losses.Exists(group => group.Lead.State == ChangeState.Accepted))
        {
            return new(heading, remarks, line);
        }

        var metrics = Wording.List(
            others.Select(other => other.Mark.Verdict.Definition.Words.ToLowerInvariant()).Distinct()
        );
        return new(
            $"{heading} {(others.Count == 0 ? "Nothing is known to be worse now" : $"Still to watch: {metrics}")}.",
            remarks,
            line
        );
    }

    /// <summary>Gives the line of a verdict or, without one, the total of the case that takes longest.</summary>
    private static HistoryLine? LineOf(MetricVerdict? verdict, HistoryLines lines) =>
        lines
            .All.Where(line => !line.IsChain)
            .MaxBy(line =>
                (
                    verdict is not null
                        && (line.Key.Subject, line.Key.Metric) == (verdict.Subject, verdict.Metric)
                        && (verdict.Case ?? line.Key.Case) == line.Key.Case,
                    line.Points[^1].At,
                    line.Key.Engine == Engines.Sampler,
                    line.Metric.HasPhases,
                    line.Metric.HasFunctions,
                    line.Points.Count > 1,
                    line.Points[^1].Of.Value?.Median ?? 0
                )
            );
}
