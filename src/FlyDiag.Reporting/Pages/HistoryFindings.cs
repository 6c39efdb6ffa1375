using FlyDiag.Results.Detection;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Pages;

/// <summary>Sorts out what the history page may claim: only a paired comparison calls a commit slower.</summary>
internal sealed class HistoryFindings(History history, IReadOnlyList<Chain> chains, IReadOnlyList<RulingFile> files)
{
    private readonly Dictionary<string, int> places = history
        .Commits.Index()
        .DistinctBy(entry => entry.Item.Id)
        .ToDictionary(entry => entry.Item.Id, entry => entry.Index);

    private readonly ILookup<CaseId, Ruling> rulings = files
        .SelectMany(file => file.Rulings)
        .ToLookup(ruling => ruling.Id);

    private readonly Dictionary<(CaseId, Metric), Chain> chainOf = chains.ToDictionary(chain =>
        (chain.Id, chain.Metric)
    );

    /// <summary>
    /// The changes that pairs have shown. One that a later, narrower comparison has placed better is left out.
    /// </summary>
    public IEnumerable<(string FileId, Ruling Ruling)> Confirmed() =>
        files
            .SelectMany(file => file.Rulings, (file, ruling) => (FileId: file.Id, Ruling: ruling))
            .Where(entry => entry.Ruling.IsChange && IsPlaced(entry.Ruling))
            .Where(entry => !rulings[entry.Ruling.Id].Any(other => Narrows(other, entry.Ruling)))
            .DistinctBy(entry => (entry.Ruling.Id, entry.Ruling.Before, entry.Ruling.After, entry.Ruling.IsSlower));

    /// <summary>What the unpaired times suggest, unless pairs have looked at the same commits and settled it.</summary>
    public IEnumerable<Finding> Unpaired() =>
        Findings
            .In(history)
            .Where(finding =>
                finding.Kind == FindingKind.Stopped || finding.Series.Engine != Engines.Sampler || !IsSettled(finding)
            );

    private bool IsPlaced(Ruling ruling) => places.ContainsKey(ruling.Before) && places.ContainsKey(ruling.After);

    private bool Spans(Ruling ruling, string before, string after) =>
        IsPlaced(ruling) && places[ruling.Before] <= places[before] && places[after] <= places[ruling.After];

    private bool Narrows(Ruling other, Ruling wide) =>
        other.Decisive.Verdict == wide.Decisive.Verdict
        && IsPlaced(other)
        && (other.Before, other.After) != (wide.Before, wide.After)
        && Spans(wide, other.Before, other.After)
        && (wide.Culprit is null || wide.Culprit == other.Culprit)
        && Math.Abs(Math.Log(other.Decisive.Ratio!.Median)) * 2 > Math.Abs(Math.Log(wide.Decisive.Ratio!.Median));

    private bool IsSettled(Finding finding)
    {
        var id = new CaseId(finding.Series.Subject, finding.Series.Case);
        if (
            rulings[id]
                .Any(ruling =>
                    (ruling.IsChange || ruling.Result.Verdict == Verdict.Same)
                    && Spans(ruling, finding.Before.Id, finding.After.Id)
                )
        )
        {
            return true;
        }

        // The chained curve shows less than half of the step.
        var between = chainOf
            .GetValueOrDefault((id, finding.Series.Metric))
            ?.Points.SkipWhile(point => point.Commit.Id != finding.Before.Id)
            .TakeWhile(point => places[point.Commit.Id] <= places[finding.After.Id])
            .ToList();
        return between is [var before, .., var after]
            && after.Commit.Id == finding.After.Id
            && !between.Skip(1).Any(point => point.IsStart)
            && Math.Log(after.Level.Median / before.Level.Median) / Math.Log(finding.Ratio!.Value) < 0.5;
    }
}
