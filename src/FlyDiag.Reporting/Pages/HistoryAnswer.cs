using FlyDiag.Reporting.Changes;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Detection;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Pages;

/// <summary>
/// The opening of a history's front page. It says whether anything is worse now, and since which commit.
/// </summary>
/// <param name="Line">The line that matters most, whose chart is shown under the heading.</param>
internal sealed record HistoryAnswer(string Heading, List<string> Remarks, HistoryLine? Line)
{
    /// <param name="groups">The changes, starting with those that most need attention.</param>
    public static HistoryAnswer Of(HistoryStretch overview, HistoryLines lines, List<ChangeGroup> groups)
    {
        var losses = groups.FindAll(group => group.Lead.State != ChangeState.Improvement);
        var line = LineOf(losses.Concat(groups).FirstOrDefault()?.Lead.Verdict, lines);
        var stopped = overview.UnsettledAnomalies.FirstOrDefault(anomaly => anomaly.Kind == AnomalyKind.Stopped);
        if (stopped is not null && !losses.Exists(group => group.Lead.State == ChangeState.Open))
        {
            var since =
                $"{stopped.Series.Subject} has given no result on {stopped.Series.Case} since {stopped.Before.Name}";
            return new($"{since}.", [], lines.All.First(candidate => candidate.Key == stopped.Series));
        }

        var index = overview.Site.Index;
        var compared = overview
            .AllComparisons.Where(comparison => !comparison.Head.Dirty)
            .Select(comparison => comparison.Head.Id);
        var newestCompared = compared
            .Concat(losses.Select(group => group.Lead.Change.Range.After))
            .Max(index.PositionOf);
        if (newestCompared is null)
        {
            return new(
                "These commits were not measured side by side, so none can be called slower.",
                ["The commands nightly, backfill and compare do that."],
                line
            );
        }

        List<string> remarks = [];
        if (newestCompared < index.Commits.Count - 1)
        {
            var name = index.Commits[newestCompared.Value].Name;
            remarks.Add($"This is as of {name}. No later commit was measured beside an earlier one.");
        }

        if (losses is not [var first, ..])
        {
            return new("No commit is known to have made anything slower.", remarks, line);
        }

        var heading = $"{first.Lead.Verdict.Subject}: {first.Headline}.";
        var otherUnresolved = losses
            .SelectMany(group => group.Unresolved)
            .Where(changeLine => changeLine.Mark != first.Lead)
            .ToList();
        if (first.Lead.State < ChangeState.Accepted || losses.Exists(group => group.Lead.State == ChangeState.Accepted))
        {
            return new(heading, remarks, line);
        }

        var metrics = Wording.List(
            otherUnresolved.Select(changeLine => changeLine.Mark.Verdict.Definition.Title.ToLowerInvariant()).Distinct()
        );
        var ending = otherUnresolved.Count == 0 ? "Nothing is known to be worse now" : $"Still to watch: {metrics}";
        return new($"{heading} {ending}.", remarks, line);
    }

    /// <summary>
    /// Returns the line that shows a verdict. Without a verdict, it returns the total time of the case that takes
    /// longest.
    /// </summary>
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
                    line.Points[^1].Source.Value?.Median ?? 0
                )
            );
}
